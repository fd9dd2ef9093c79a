import { contextBridge, ipcRenderer } from 'electron';
import type { Host, Response, WorkbenchState } from '../../shared/api';
import { Channel } from './channels';

const host: Host = {
  request: (request) => ipcRenderer.invoke(Channel.request, request) as Promise<Response>,
  subscribe: (listener) => {
    ipcRenderer.on(Channel.state, (_event, change: Partial<WorkbenchState>) => listener(change));
    ipcRenderer.send(Channel.subscribe);
  },
};

contextBridge.exposeInMainWorld('vfdHost', host);
