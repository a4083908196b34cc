import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Log, Notification } from 'sarif';
import type { Report } from '../analysis/report/report.js';
import { locationOf, messageOf, rootId } from './locations.js';
import { resultsOf } from './results.js';
import { rules } from './rules.js';

/** The reports of one command as SARIF 2.1.0. Files are named from the working folder. */
export function sarifLog(reports: readonly Report[], version: string): Log {
  const invocation = {
    executionSuccessful: reports.every(({ verdict }) => verdict !== 'error'),
    toolExecutionNotifications: reports.flatMap(notificationsOf),
  };
  return {
    $schema: 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'holi', semanticVersion: version, rules } },
        originalUriBaseIds: { [rootId]: { uri: pathToFileURL(process.cwd() + sep).href } },
        columnKind: 'unicodeCodePoints',
        invocations: [invocation],
        results: reports.flatMap(resultsOf),
      },
    ],
  };
}

function notificationsOf({ diagnostics, file, contract, reentrancy }: Report): Notification[] {
  const unchecked: Notification = {
    level: 'note',
    message: messageOf(`${contract}: Re-entrancy was not checked. \`holi check --reentrancy\` checks it.`),
    locations: [locationOf({ line: 1, column: 1 }, file)],
  };
  const said = diagnostics.map((diagnostic) => ({
    level: diagnostic.severity,
    message: messageOf(diagnostic.message),
    locations: [locationOf(diagnostic, file)],
    properties: { code: diagnostic.code },
  }));
  return contract === undefined || reentrancy ? said : [...said, unchecked];
}
