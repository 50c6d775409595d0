// Starts `overmodel lsp`. A template can be in any language, so the server gets every file and knows which are its own.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import spawn from 'cross-spawn';
import { window, workspace, type ExtensionContext } from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';

let client: LanguageClient | undefined;

/** A workspace has a say only once it is trusted. */
function program(): string {
  const folders = workspace.isTrusted ? (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath) : [];
  // VS Code leaves out an untrusted workspace's own value: see `restrictedConfigurations`.
  const named = workspace.getConfiguration('overmodel').get<string>('path');
  if (named) return folders[0] && /[\\/]/.test(named) ? resolve(folders[0], named) : named;
  const installed = folders.map((folder) => join(folder, 'node_modules', '.bin', 'overmodel'));
  return installed.find((path) => existsSync(path)) ?? 'overmodel';
}

async function restart(cwd: string): Promise<void> {
  await deactivate();
  const command = program();
  const start = (): ReturnType<typeof spawn> => spawn(command, ['lsp', '--stdio'], { cwd });
  if (spawn.sync(command, ['--version'], { cwd }).error) {
    const advice = 'Install overmodel, or give its path in the setting overmodel.path.';
    return void window.showErrorMessage(`${command} cannot be started. ${advice}`);
  }
  client = new LanguageClient('overmodel', async () => start(), { documentSelector: [{ scheme: 'file' }] });
  await client.start();
}

export function activate({ extensionPath, subscriptions }: ExtensionContext): Promise<void> {
  // Trust changes the settings too. Restarts wait for each other, so that only one server is left.
  let last = Promise.resolve();
  // Windows looks for a program in the current folder first, so that must not be the workspace. The client shows its own failures.
  const next = (): Promise<void> => (last = last.then(() => restart(extensionPath)).catch(() => undefined));
  subscriptions.push(
    workspace.onDidGrantWorkspaceTrust(next),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('overmodel') && next()),
  );
  return next();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}
