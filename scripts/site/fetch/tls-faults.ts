import { errorCode } from "../../core/errors.ts";

const UNTRUSTED = "the certificate is not from a trusted authority";
const EXPIRED = "the certificate has expired, or is not yet valid";
const WRONG_HOST = "the certificate is for another host";
const NO_HANDSHAKE = "the HTTPS handshake failed";

const FAULTS: [code: RegExp, fault: string][] = [
  [/SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF|UNABLE_TO_GET_ISSUER|CERT_UNTRUSTED/, UNTRUSTED],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, EXPIRED],
  [/CERT_ALTNAME_INVALID/, WRONG_HOST],
  [/^EPROTO$|^ERR_SSL_/, NO_HANDSHAKE],
];

const REMEDIES = new Map([
  [UNTRUSTED, "Have the server send its whole chain, or name your own authority's file in NODE_EXTRA_CA_CERTS"],
  [EXPIRED, "Renew the certificate, or check this machine's clock"],
  [WRONG_HOST, "Use a host name that the certificate lists"],
  [NO_HANDSHAKE, "Check the port and the server's TLS settings, or use http://"],
]);

/** A failure of HTTPS in plain words. Node's own message can be a line of OpenSSL's source paths. */
export function tlsFault(error: unknown): string | undefined {
  return FAULTS.find(([code]) => code.test(errorCode(error) ?? ""))?.[1];
}

/** What to do, if `message` tells of a failure of HTTPS. */
export function tlsRemedy(message: string): string | undefined {
  return [...REMEDIES].find(([fault]) => message.includes(fault))?.[1];
}
