/** For someone who has the bundle and nothing else. */
export const bundleReadme = (runs: readonly string[], fingerprint: string): string => `EVIDENCE BUNDLE

${runs.join('\n')}

samples/        Each run's latest samples, as CSV. Any spreadsheet opens them.
metrics.csv     What was measured in each run's latest revision.
certificates/   Every certificate or report issued for them, replaced and void ones too.
runs/           Every revision as it was sealed: the bench file, the details, the result,
                and the samples in SI (gzipped CSV). manifest.json holds each file's SHA-256.
campaign/       The campaign's plan and notes, if a campaign was exported.
remarks/        Photographs and remarks, if there are any, each named by its SHA-256.
                remarks.json says which run each is on, with its caption.
ledger.json     The ledger, unbroken from the first entry about these runs up to the export.
                An entry's "signature" is Ed25519 over its "text", in base64. The text holds
                the SHA-256 of the text before it, and that of a manifest or a certificate.
key-changes.json  Earlier changes of the ledger's key, if there were any.
bundle.json     The SHA-256 of every other file. bundle.sig is its Ed25519 signature.

To check it, with no archive and no server:

    benchcert verify BUNDLE.zip --key FINGERPRINT
    benchcert verify CERTIFICATE.pdf --bundle BUNDLE.zip --key FINGERPRINT

Get the fingerprint from the laboratory, not from here: a forger would put in a key of their
own. The one that a certificate in it asks for will do, and so will that of the ledger's key.
This bundle says that the ledger's is

    ${fingerprint}


PAQUETE DE EVIDENCIAS

samples/ contiene las muestras de cada ensayo en CSV; metrics.csv, lo medido; certificates/, los
certificados emitidos, incluidos los sustituidos y anulados; runs/, cada revisión tal como se
selló; remarks/, las fotografías y observaciones.
Las órdenes de arriba lo comprueban sin archivo ni servidores. Pida la huella de la clave
(FINGERPRINT) al laboratorio: no se fíe de la que figura aquí. Sirve la que pide cualquiera de
sus certificados, o la de la clave del libro de registro.
`;
