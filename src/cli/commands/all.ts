import type { Command } from 'commander';
import { ack } from './ack.js';
import { backup } from './backup.js';
import { blame } from './blame.js';
import { check } from './check.js';
import { checkin } from './checkin.js';
import { checkout } from './checkout.js';
import { convert } from './convert.js';
import { daemon } from './daemon.js';
import { diff } from './diff.js';
import { exportCommand } from './export.js';
import { importCommand } from './import.js';
import { init } from './init.js';
import { inspect } from './inspect.js';
import { log } from './log.js';
import { patch } from './patch.js';
import { report } from './report.js';
import { restore } from './restore.js';
import { revert } from './revert.js';
import { send } from './send.js';
import { show } from './show.js';
import { status } from './status.js';
import { token } from './token.js';
import { tx } from './tx.js';
import { verify } from './verify.js';

/** In the order of the help. */
export const COMMANDS: readonly Command[] = [
  inspect,
  diff,
  patch,
  convert,
  init,
  importCommand,
  exportCommand,
  send,
  ack,
  checkout,
  checkin,
  tx,
  status,
  log,
  report,
  show,
  blame,
  revert,
  check,
  verify,
  backup,
  restore,
  daemon,
  token,
];
