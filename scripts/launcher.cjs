#!/usr/bin/env node
// Becomes dist/cli/main.js. Under another Node than the one that built it, the bundle is compiled as usual.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const bundle = join(__dirname, 'bundle.js');
const bytecode = join(__dirname, `bytecode-${process.version}-${process.arch}`);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(bundle, 'utf8'), { filename: 'geodelta', cachedData });
script.runInThisContext()(require, pathToFileURL(bundle).href);
