// The points of Electron's security checklist that are not the window's own settings. See docs/security.md.
import { app, session, type IpcMainEvent, type IpcMainInvokeEvent } from 'electron';

export const SCHEME = 'vfd';
export const HOME = `${SCHEME}://workbench/`;

const OWN_ADDRESSES = [HOME, `blob:${HOME}`, 'data:', 'devtools:'];

export const isFromApp = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
  senderFrame?.url === HOME && senderFrame.parent === null;

export function lockDown(): void {
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  defaultSession.setPermissionCheckHandler(() => false);
  defaultSession.setDevicePermissionHandler(() => false);
  // Its dictionaries would be downloaded.
  defaultSession.setSpellCheckerLanguages([]);
  // Behind the content security policy: nothing that a page asks for reaches a network or a disk.
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: !OWN_ADDRESSES.some((start) => url.startsWith(start)) }),
  );
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}
