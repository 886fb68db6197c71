/** The field of `samples` that holds a channel: `pressure_in_bar`, `torque_Nm`, `speed_km_per_h`. */
export function sampleField(channel: string, unitSymbol: string): string {
  const unit = unitSymbol
    .replace(/[°º˚] ?/g, 'deg')
    .normalize('NFKD')
    .replaceAll('°', 'deg')
    .replaceAll('\u03bc', 'u')
    .replaceAll('%', 'percent')
    .replaceAll('/', '_per_')
    .replace(/[-−](?=\d)/g, 'minus')
    .replace(/\W/g, '');
  return unit === '' ? channel : `${channel}_${unit}`;
}
