import { SITE_FILE } from '../../core/site/site-file.js';
import { under } from './headings.js';

export const addSiteOptions = under('site', (command) =>
  command
    .option('--config <file>', `the site config (default: ./${SITE_FILE}, if any)`)
    .option('--data <folder>', 'where samples and runs are kept (default: ./benchcert-data)')
    .option('--broker <url>', 'an MQTT broker, such as mqtt://127.0.0.1:1883 (default: the embedded one)')
    .option('--influx <url>', 'InfluxDB, such as http://127.0.0.1:8086 (default: none)'),
);
