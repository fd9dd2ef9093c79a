import { app, BrowserWindow, dialog, ipcMain, protocol, session, type DownloadItem } from 'electron';
import { join } from 'node:path';
import { messageOf } from '../../shared/errors';
import type { Download } from '../station/records/download';
import { loadPages, SECURITY_HEADERS } from '../workbench/pages';
import { Workbench } from '../workbench/workbench';
import { Channel } from './channels';
import { askWhereToSave, handOverFiles, openDropped, openFilesFromDesktop } from './files';
import { HOME, isFromApp, lockDown, SCHEME } from './lock-down';
import { setMenu } from './menu';

/** Pulled a chunk at a time, so that an export is read no faster than it is saved. */
function responseFor(download: Download): Response {
  let isSaving = true;
  const saving = new Promise<DownloadItem>((resolve) =>
    session.defaultSession.once('will-download', (_event, item) => {
      // Electron does not cancel the stream when the user leaves the save dialog or the disk fills up.
      item.once('done', (_done, state) => {
        isSaving = false;
        if (state === 'interrupted') void download.end('failed', 'The export could not be saved.');
        else void download.end('cancelled');
      });
      resolve(item);
    }),
  );
  const chunks = download.body();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      } catch {
        // An error in the stream can arrive when Electron no longer listens, and would be uncaught.
        // Cancelling removes the unfinished file. The view says why.
        const item = await saving;
        if (isSaving) item.cancel();
      }
    },
  });
  return new Response(body, { headers: { ...SECURITY_HEADERS, ...download.headers } });
}

function servePages(workbench: Workbench): void {
  const pages = loadPages();
  protocol.handle(SCHEME, ({ url }) => {
    const path = new URL(url).pathname.slice(1);
    const download = workbench.records.takeDownload(path);
    if (download) return responseFor(download);
    const page = pages.get(path);
    return page
      ? new Response(new Uint8Array(page.body), { headers: page.headers })
      : new Response(null, { status: 404 });
  });
}

function connectWindow(workbench: Workbench): void {
  let unsubscribe = (): void => undefined;
  ipcMain.handle(Channel.request, (event, message: unknown) =>
    isFromApp(event) ? workbench.handle(message) : { ok: false, message: 'Unknown sender.' },
  );
  ipcMain.handle(Channel.open, (event, message: unknown) =>
    isFromApp(event) ? openDropped(workbench.work, message) : { ok: false, message: 'Unknown sender.' },
  );
  // A reload subscribes again. The port stays open in this process all the while.
  ipcMain.on(Channel.subscribe, (event) => {
    if (!isFromApp(event)) return;
    unsubscribe();
    unsubscribe = workbench.store.subscribe((change) => {
      if (!event.sender.isDestroyed()) event.sender.send(Channel.state, change);
    });
  });
}

async function openWindow(): Promise<void> {
  const window = new BrowserWindow({
    title: 'VFD Workbench',
    width: 1280,
    height: 720,
    minWidth: 1000,
    minHeight: 620,
    useContentSize: true,
    autoHideMenuBar: true,
    backgroundColor: '#0b0f12',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      devTools: !app.isPackaged,
    },
  });
  // All that matters lives in this process, so a page that has crashed is simply loaded again.
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit' && reason !== 'launch-failed') window.reload();
  });
  await window.loadURL(HOME);
}

/** In place of Electron's own box, which shows a stack trace. */
function explain(error: unknown): void {
  console.error(error);
  void app.whenReady().then(() =>
    dialog.showMessageBox({
      type: 'error',
      message: 'VFD Workbench has met an internal error.',
      detail: `${messageOf(error)}\n\nRecords and unsaved scripts are on the disk. Restart the app.`,
    }),
  );
}

async function main(): Promise<void> {
  if (handOverFiles()) return app.quit();
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  const workbench = new Workbench(askWhereToSave);
  workbench.begin();
  openFilesFromDesktop(workbench.work);
  app.on('window-all-closed', () => app.quit());
  // The pins are released before the process goes.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void workbench.close().finally(() => app.exit());
  });
  await app.whenReady();
  let recent: string | undefined;
  workbench.store.subscribe(({ work }) => {
    if (work && recent !== (recent = work.recent.join('\0'))) setMenu(workbench.work);
  });
  lockDown(workbench.cameras.webcams);
  servePages(workbench);
  connectWindow(workbench);
  await openWindow();
}

process.on('uncaughtException', explain);
main().catch(explain);
