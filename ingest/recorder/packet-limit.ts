/**
 * Follows the packet boundaries of an MQTT stream, and gives false once a header announces more than `maxBytes`.
 * Aedes would gather up to 256 MiB before looking at a packet.
 */
export function packetLimit(maxBytes: number): (bytes: Uint8Array) => boolean {
  let [toSkip, headerBytes, length] = [0, 0, 0];
  return (bytes) => {
    let at = toSkip;
    while (at < bytes.length) {
      const byte = bytes[at++];
      // The first byte is the packet's kind. Its length follows, seven bits a byte, lowest first.
      if (headerBytes++ === 0) continue;
      length += (byte & 0x7f) * 128 ** (headerBytes - 2);
      if (length > maxBytes || headerBytes > 5) return false;
      if (byte & 0x80) continue;
      at += length;
      [headerBytes, length] = [0, 0];
    }
    toSkip = at - bytes.length;
    return true;
  };
}
