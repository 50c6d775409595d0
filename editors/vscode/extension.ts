// Starts `overmodel lsp`. A template can be in any language, so the server gets every file and knows which are its own.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import spawn from 'cross-spawn';
import { workspace, type ExtensionContext } from 'vscode';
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

export async function activate({ extensionPath, subscriptions }: ExtensionContext): Promise<void> {
  async function startServer(): Promise<ReturnType<typeof spawn>> {
    const command = program();
    // Windows looks for a program in the current folder first, so that must not be the workspace.
    const server = spawn(command, ['lsp', '--stdio'], { cwd: extensionPath });
    await once(server, 'spawn').catch(() => {
      throw new Error(
        `${command} cannot be started. Install overmodel, or give its path in the setting overmodel.path.`,
      );
    });
    return server;
  }

  async function restart(): Promise<void> {
    await deactivate();
    client = new LanguageClient('overmodel', startServer, { documentSelector: [{ scheme: 'file' }] });
    // The client shows a failure itself.
    await client.start().catch(() => undefined);
  }

  subscriptions.push(
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('overmodel') && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}
