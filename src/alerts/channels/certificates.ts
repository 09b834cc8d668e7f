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
  for (const path of paths) if (path) ignoringErrors(() => text += Deno.readTextFileSync(path));
  return [...new Set(text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g))];
}
