import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

/** One DER value. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}
const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(6, Buffer.from(hex, "hex"));
const ECDSA_SHA256 = sequence(oid("2a8648ce3d040302"));
const [COMMON_NAME, ALT_NAME] = [oid("550403"), oid("551d11")];

/** A self-signed certificate. It is made here so that no key is committed and no `openssl` is needed. */
export function selfSigned({ name, address = [127, 0, 0, 1], until = "491231000000Z" }) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const subject = sequence(der(0x31, sequence(COMMON_NAME, der(12, name))));
  const signed = sequence(
    der(0xa0, der(2, [2])),
    der(2, [1]),
    ECDSA_SHA256,
    subject,
    sequence(der(23, "200101000000Z"), der(23, until)),
    subject,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(sequence(ALT_NAME, der(4, sequence(der(0x87, address)))))),
  );
  const certificate = sequence(signed, ECDSA_SHA256, der(3, [0], sign("sha256", signed, privateKey)));
  return { key: privateKey.export({ type: "pkcs8", format: "pem" }), cert: String(new X509Certificate(certificate)) };
}
