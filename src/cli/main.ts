#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { misuse } from '../model/problem.js';
import { asGeodeltaError } from '../sync/base/errors.js';
import { packageFile } from '../sync/package-file.js';
import { COMMANDS } from './commands/all.js';
import { EXIT } from './exit-codes.js';
import { endProgress, printProblems, toJson, warn, write } from './terminal.js';
import { tuneV8 } from './v8-flags.js';

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as {
  version: string;
};

function adopt(parent: Command, command: Command): void {
  command.copyInheritedSettings(parent);
  for (const child of command.commands) adopt(command, child);
}

const program = new Command('geodelta')
  .description('An exchange hub for geodata: every version kept, only changes sent, no edit lost.')
  .version(version)
  .option('--home <dir>', 'the home to work in (default: GEODELTA_HOME, then the current folder)')
  .option('--json', 'print one JSON object')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('See --help.')
  .addHelpText(
    'after',
    '\nExit codes: 0 done, 1 failure, 2 wrong call or configuration, 3 input refused, 4 held for a decision.',
  )
  .hook('preAction', tuneV8)
  .exitOverride();
for (const command of COMMANDS) {
  adopt(program, command);
  program.addCommand(command);
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (cause: NodeJS.ErrnoException) =>
  process.exit(cause.code === 'EPIPE' ? process.exitCode : EXIT.failure),
);

async function fail(cause: unknown): Promise<void> {
  const told = cause instanceof CommanderError;
  if (told && cause.exitCode === 0) return;
  const { category, problems } = told
    ? misuse('bad-call.arguments', { cause: cause.message.replace(/^error: /, '') })
    : asGeodeltaError(cause);
  process.exitCode = EXIT[category];
  if (!told) printProblems(problems);
  if (category === 'refused') warn(['Nothing was changed or written.']);
  if (process.argv.includes('--json')) await write(`${toJson({ error: category, problems })}\n`);
}

void program.parseAsync().catch(fail).then(endProgress);
