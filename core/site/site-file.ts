export const SITE_FILE = 'benchcert.yaml';
