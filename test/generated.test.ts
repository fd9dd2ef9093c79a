// `npm run generate` rewrites these files; the tests fail while one is out of date.
import { expect, test } from 'vitest';
import { pinHeader, protocolHeader } from './generators/c-header';

test("the firmware's protocol header matches the definitions", async () => {
  await expect(protocolHeader()).toMatchFileSnapshot('../firmware-bridge/protocol.h');
});

test("the firmware's pin header matches the pin map", async () => {
  await expect(pinHeader()).toMatchFileSnapshot('../firmware-bridge/pins.h');
});
