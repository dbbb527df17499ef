// An https server on OpenSSL, set up as the JSON argument says. It prints its port, and ends when its input does.
import { readFileSync } from "node:fs";
import net from "node:net";
import tls from "node:tls";

const { folder, answer, hangsUp, rude, tampers, ...options } = JSON.parse(process.argv[2]);
const [key, cert] = ["site.key", "site.pem"].map((name) => readFileSync(`${folder}/${name}`));
const listening = (server) => new Promise((done) => server.listen(0, "127.0.0.1", () => done(server.address().port)));

const secure = tls.createServer({ key, cert, honorCipherOrder: true, ...options }, (socket) => {
  socket.on("error", () => {});
  socket.once("data", (request) => {
    if (request.includes("/robots.txt")) return socket.end("HTTP/1.0 404 Not Found\r\n\r\n");
    const bytes = Buffer.from(answer.replace("SUITE", socket.getCipher().name), "latin1");
    // Records of every length up to two blocks, and then long ones.
    let at = 0;
    const send = (length) => {
      if (at >= bytes.length) return rude ? socket.destroy() : socket.end();
      const piece = bytes.subarray(at, (at += length > 33 ? 40_000 : length));
      socket.write(piece, () => send(length + 1));
    };
    send(1);
  });
});
const inner = await listening(secure);

// In front of it, for what happens on the wire.
const front = net.createServer((client) => {
  const server = net.connect(inner, "127.0.0.1");
  for (const socket of [client, server]) socket.on("error", () => {});
  client.pipe(server);
  let sent = 0;
  server.on("data", (bytes) => {
    const isAlert = sent === 0 && bytes[0] === 21;
    if (isAlert && hangsUp) return client.resetAndDestroy();
    if (tampers >= sent && tampers < sent + bytes.length) bytes[tampers - sent] ^= 1;
    sent += bytes.length;
    client.write(bytes);
  });
  server.on("close", () => client.end());
});
console.log(await listening(front));
process.stdin.resume().on("end", () => process.exit());
