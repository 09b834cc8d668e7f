import { ignoringErrors } from "../../platform/errors.ts";
import { variable } from "../../platform/folders.ts";

/** Where Debian, Fedora, SUSE, and Alpine with macOS keep the authorities that they trust. */
const BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

/** The certificates that the system trusts, in PEM. The runtime by itself knows only public ones. */
export function systemCertificates(): string[] {
  const paths = [
    ...BUNDLES,
    variable("SSL_CERT_FILE"),
    variable("NODE_EXTRA_CA_CERTS"),
    variable("DENO_CERT"),
  ];
  for (const folder of variable("SSL_CERT_DIR")?.split(":") ?? []) {
    ignoringErrors(() =>
      paths.push(...Deno.readDirSync(folder).map(({ name }) => `${folder}/${name}`))
    );
  }
  let text = "";
  for (const path of paths) {
    if (!path) continue;
    ignoringErrors(() => {
      text += Deno.readTextFileSync(path);
    });
  }
  return [...new Set(text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g))];
}

/** What the runtime's message says, and what we say in its place: its own would name the address. */
const TLS_CAUSES: [RegExp, string][] = [
  [
    /CaUsedAsEndEntity/i,
    "its certificate is marked as an authority's, which a server's must not be. Make it anew " +
    'with "openssl req -x509 -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:HOST"',
  ],
  [/expired|not valid yet|NotValidYet/i, "its certificate is out of date, or this clock is wrong"],
  [
    /NotValidForName|not valid for|altnames|does not match/i,
    'its certificate is for another name. Put a name from its subjectAltName in "url"',
  ],
  [
    /UnknownIssuer|self.?signed|unable to (get|verify)/i,
    "its certificate is from no authority that this system trusts. Name the authority's file, " +
    "or the certificate's own, in SSL_CERT_FILE",
  ],
  [/certificate/i, "its certificate is not accepted"],
  [/\b(tls|ssl)\b|handshake|corrupt message/i, "the port may not speak TLS"],
];

/** Why TLS failed and what cures that, going by the runtime's message; undefined if it did not fail. */
export function whyTlsFails(message: string): string | undefined {
  const cause = TLS_CAUSES.find(([pattern]) => pattern.test(message))?.[1];
  return cause && `fails TLS: ${cause}`;
}
