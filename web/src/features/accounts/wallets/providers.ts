import type { Schemas } from "@/api/types";

export const CHAINS: Record<Schemas["WalletChain"], string> = {
  ethereum: "Ethereum",
  solana: "Solana",
  cosmos: "Cosmos",
};

interface Account {
  address: string;
  chain_id?: number;
  /** Gives the signature in the form that the API takes. */
  sign: (message: string) => Promise<string>;
}

/** A wallet that an extension has put in this browser. */
export interface Provider {
  chain: Schemas["WalletChain"];
  name: string;
  connect: () => Promise<Account>;
}

/** EIP-1193. */
interface Ethereum {
  request: (call: { method: string; params?: string[] }) => Promise<unknown>;
}

interface StandardAccount {
  address: string;
  chains: string[];
}

/** The Wallet Standard. */
interface StandardWallet {
  name: string;
  features: {
    "standard:connect"?: { connect: () => Promise<{ accounts: StandardAccount[] }> };
    "solana:signMessage"?: {
      signMessage: (input: { account: StandardAccount; message: Uint8Array }) => Promise<{ signature: Uint8Array }[]>;
    };
  };
}

interface Keplr {
  enable: (chain: string) => Promise<void>;
  getKey: (chain: string) => Promise<{ bech32Address: string }>;
  signArbitrary: (chain: string, signer: string, data: string) => Promise<{ signature: string }>;
}

const COSMOS_HUB = "cosmoshub-4";
const injected = window as { ethereum?: Ethereum; keplr?: Keplr };
const utf8 = (text: string) => new TextEncoder().encode(text);

function first<T>([item]: T[]): T {
  if (item === undefined) throw new Error("It gave an empty answer.");
  return item;
}

function ethereum(name: string, wallet: Ethereum): Provider {
  const connect = async () => {
    const address = first((await wallet.request({ method: "eth_requestAccounts" })) as string[]);
    const sign = async (message: string) => {
      const hex = Array.from(utf8(message), (byte) => byte.toString(16).padStart(2, "0")).join("");
      return (await wallet.request({ method: "personal_sign", params: [`0x${hex}`, address] })) as string;
    };
    return { address, chain_id: Number(await wallet.request({ method: "eth_chainId" })), sign };
  };
  return { chain: "ethereum", name, connect };
}

/** By EIP-6963, as several extensions cannot share `window.ethereum`. */
function ethereumWallets(): Provider[] {
  const found: Provider[] = [];
  const note = (event: Event) => {
    const { info, provider } = (event as CustomEvent<{ info: { name: string }; provider: Ethereum }>).detail;
    found.push(ethereum(info.name, provider));
  };
  addEventListener("eip6963:announceProvider", note);
  dispatchEvent(new Event("eip6963:requestProvider"));
  removeEventListener("eip6963:announceProvider", note);
  return found.length === 0 && injected.ethereum ? [ethereum("Browser wallet", injected.ethereum)] : found;
}

function solanaWallets(): Provider[] {
  const found = new Set<StandardWallet>();
  const register = (...wallets: StandardWallet[]) => {
    for (const wallet of wallets) found.add(wallet);
    return () => undefined;
  };
  dispatchEvent(new CustomEvent("wallet-standard:app-ready", { detail: { register } }));
  return [...found].flatMap(({ name, features }) => {
    const { "standard:connect": connector, "solana:signMessage": signer } = features;
    if (!connector || !signer) return [];
    const connect = async () => {
      const { accounts } = await connector.connect();
      const account = first(accounts.filter(({ chains }) => chains.some((chain) => chain.startsWith("solana:"))));
      const sign = async (message: string) => {
        const { signature } = first(await signer.signMessage({ account, message: utf8(message) }));
        return btoa(String.fromCharCode(...signature));
      };
      return { address: account.address, sign };
    };
    return { chain: "solana", name, connect };
  });
}

function cosmosWallets(): Provider[] {
  const { keplr } = injected;
  if (!keplr) return [];
  const connect = async () => {
    await keplr.enable(COSMOS_HUB);
    const { bech32Address: address } = await keplr.getKey(COSMOS_HUB);
    const sign = async (message: string) => (await keplr.signArbitrary(COSMOS_HUB, address, message)).signature;
    return { address, sign };
  };
  return [{ chain: "cosmos", name: "Keplr", connect }];
}

export const findProviders = () => [...ethereumWallets(), ...solanaWallets(), ...cosmosWallets()];
