import { randomBytes } from "node:crypto";
import { makeSignDoc, Secp256k1Wallet } from "@cosmjs/amino";
import { expect, type Page } from "@playwright/test";
import { getAddressFromPublicKey } from "@solana/addresses";
import { generateKeyPair, signBytes } from "@solana/keys";
import { createSignInMessageText, parseSignInMessageText } from "@solana/wallet-standard-util";
import { Wallet as Ethers } from "ethers";
import { SiweMessage } from "siwe";

/** A fresh key. It signs with its ecosystem's own library, and only a message that the library reads as it stands. */
export interface Wallet {
  chain: "ethereum" | "solana" | "cosmos";
  address: string;
  sign: (message: string) => Promise<string>;
}

function ethereum(): Wallet {
  const key = Ethers.createRandom();
  const sign = (message: string) => {
    expect(new SiweMessage(message).prepareMessage()).toBe(message);
    return key.signMessage(message);
  };
  return { chain: "ethereum", address: key.address, sign };
}

async function solana(): Promise<Wallet> {
  const { privateKey, publicKey } = await generateKeyPair();
  const sign = async (message: string) => {
    const parsed = parseSignInMessageText(message);
    expect(parsed?.nonce && createSignInMessageText(parsed)).toBe(message);
    // Not a Buffer, which can be a view of a shared pool, and is then signed wrongly.
    return Buffer.from(await signBytes(privateKey, new TextEncoder().encode(message))).toString("base64");
  };
  return { chain: "solana", address: await getAddressFromPublicKey(publicKey), sign };
}

async function cosmos(): Promise<Wallet> {
  const key = await Secp256k1Wallet.fromKey(randomBytes(32));
  const address = (await key.getAccounts())[0]?.address ?? "";
  const sign = async (message: string) => {
    const sent = { type: "sign/MsgSignData", value: { signer: address, data: btoa(message) } };
    const document = makeSignDoc([sent], { gas: "0", amount: [] }, "", "", 0, 0);
    return (await key.signAmino(address, document)).signature.signature;
  };
  return { chain: "cosmos", address, sign };
}

export const newWallets = async () => [ethereum(), await solana(), await cosmos()] as const;

/** Puts the wallets into each page as their extensions would. Setting `declining` makes them refuse to sign. */
export async function install(page: Page, wallets: Awaited<ReturnType<typeof newWallets>>) {
  const holder = { declining: false };
  await page.exposeFunction("signAs", (address: string, message: string) =>
    holder.declining ? undefined : wallets.find((wallet) => wallet.address === address)?.sign(message),
  );
  const addresses = { ethereum: wallets[0].address, solana: wallets[1].address, cosmos: wallets[2].address };
  await page.addInitScript(({ ethereum, solana, cosmos }) => {
    const { signAs } = window as unknown as { signAs: (address: string, text: string) => Promise<string | undefined> };
    const sign = async (address: string, message: string) => {
      const signature = await signAs(address, message);
      if (!signature) throw Object.assign(new Error("User rejected the request."), { code: 4001 });
      return signature;
    };

    const request = ({ method, params = [] }: { method: string; params?: string[] }) => {
      if (method === "eth_chainId") return Promise.resolve("0x89");
      if (method === "eth_requestAccounts") return Promise.resolve([ethereum.toLowerCase()]);
      return sign(ethereum, decodeURIComponent((params[0] ?? "").slice(2).replace(/../g, "%$&")));
    };
    addEventListener("eip6963:requestProvider", () => {
      const detail = { info: { name: "MetaMask" }, provider: { request } };
      dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail }));
    });

    const features = {
      "standard:connect": {
        connect: () => Promise.resolve({ accounts: [{ address: solana, chains: ["solana:mainnet"] }] }),
      },
      "solana:signMessage": {
        signMessage: async ({ message }: { message: Uint8Array }) => {
          const signature = atob(await sign(solana, new TextDecoder().decode(message)));
          return [{ signature: Uint8Array.from(signature, (byte) => byte.charCodeAt(0)) }];
        },
      },
    };
    addEventListener("wallet-standard:app-ready", (event) => {
      (event as CustomEvent<{ register: (wallet: object) => void }>).detail.register({ name: "Phantom", features });
    });

    const keplr = {
      enable: () => Promise.resolve(),
      getKey: () => Promise.resolve({ bech32Address: cosmos }),
      signArbitrary: async (_: string, signer: string, data: string) => ({ signature: await sign(signer, data) }),
    };
    Object.assign(window, { keplr });
  }, addresses);
  return holder;
}
