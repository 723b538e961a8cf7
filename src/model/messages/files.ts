const NAME_IT = 'name the encoding in the agreement or on the command line';
const CHECK_BASE = 'Check the base file, and the order of the change files';

/** Files of any format: archives, encodings, limits and change files. */
export const files = {
  'bad-archive.crs-or-version': 'this has another CRS or version than the file before it. Deliver them apart',
  'bad-archive.formats': ({ format, other }: { format: string; other: string }) =>
    `it has both ${format} and ${other} files. Deliver them apart`,
  'bad-archive.method': ({ method }: { method: string }) =>
    `it is packed by the method ${method}, which geodelta does not unpack. Make the zip again, with Deflate`,
  'bad-archive.password': 'it is protected by a password. Make the zip again without one',
  'bad-archive.unpack': ({ cause }: { cause: string }) => `the archive cannot be unpacked: ${cause}`,
  'bad-call.no-authorisation': ({ format }: { format: string }) =>
    `the ${format} format has no document of authorisation`,
  'bad-change.after-end': 'the file goes on after its end',
  'bad-change.not-json': 'this line is not JSON',
  'bad-change.opening': ({ path }: { path: string }) => `opening${path} is not as the format has it`,
  'bad-change.record': ({ path }: { path: string }) => `record${path} is not as the format has it`,
  'bad-change.version': ({ version, readable }: { version: string; readable: number }) =>
    `this file has version ${version}, and this release reads version ${readable}`,
  'duplicate-key.patch': `the inserted feature already exists. ${CHECK_BASE}`,
  'empty-file.archive': 'the archive has no data file',
  'empty-file.file': 'the file is empty',
  'empty-file.id-list': 'the list has no IDs',
  'encoding-doubtful': ({ encoding }: { encoding: string }) =>
    `this line was read as ${encoding}, but looks like another encoding. Check its letters; if they are wrong, ${NAME_IT}.`,
  'encoding-inferred.declared': ({ declared, encoding }: { declared: string; encoding: string }) =>
    `the encoding is given as ${declared}, but the bytes are ${encoding} and were read so. If that is wrong, ${NAME_IT}.`,
  'encoding-inferred.undeclared': ({ encoding }: { encoding: string }) =>
    `no encoding is declared, but the bytes are ${encoding} and were read so. If that is wrong, ${NAME_IT}.`,
  'encoding-invalid.byte': ({ expected }: { expected: readonly string[] }) =>
    `a byte here is not ${expected.join(' or ')}. Correct the file, or ${NAME_IT}.`,
  'encoding-invalid.surrogate': 'the file is UTF-16 with half a surrogate pair. Export it again.',
  'encoding-mixed': 'the file is partly UTF-8, but this line is not. Save the whole file in one encoding.',
  'encoding-undecided': `the text reads differently in windows-1250 and ISO-8859-2, and nothing tells which is meant. Declare it in the file, or ${NAME_IT}.`,
  'encoding-unknown.declared': ({ label }: { label: string }) =>
    `the file declares "${label}", which is no encoding that we read. Save it as UTF-8, or ${NAME_IT}.`,
  'encoding-unknown.given': ({ encoding }: { encoding: string }) =>
    `"${encoding}" is no encoding that we read. Name one such as utf-8 or windows-1250.`,
  'file-changed': 'the file changed while it was read. Try again when it is complete',
  'file-too-large': ({ fileBytes }: { fileBytes: number }) =>
    `the file has more than ${fileBytes} bytes. Split it, or raise limits.file`,
  'file-too-large.set': ({ limit }: { limit: number }) =>
    `the file and its companions have more than ${limit} bytes. Deliver them in a zip`,
  'marks-ignored': 'this file has change marks, but is read as a full file. To apply it, use patch',
  'member-skipped': 'this is in no format that geodelta reads, and was passed over',
  'member-skipped.attachment': ({ format, other }: { format: string; other: string }) =>
    `this can be read as ${other}, but was taken for an attachment to the ${format} data and passed over. If it is data too, deliver it apart`,
  'nesting-too-deep.changes': 'this record is nested too deeply',
  'no-such-file.absent': 'there is no such file',
  'no-such-file.special': 'this is not a regular file',
  'point-in-use.patch': ({ kind, id }: { kind: string; id: string }) =>
    `it cannot be deleted while it is used by ${kind} ${id}`,
  'record-too-large.changes': ({ limit }: { limit: number }) => `this record has more than ${limit} bytes`,
  'stale-base.deleted': `the deleted state is not the current one. ${CHECK_BASE}`,
  'stale-base.no-feature': `no feature has the state that this record replaces. ${CHECK_BASE}`,
  'stale-base.value': ({ name }: { name: string }) => `the old value of ${name} is not the current one. ${CHECK_BASE}`,
  'truncated.archive': 'the archive ends early. Deliver the whole file',
  'truncated.character': 'the file ends inside a character. Deliver the whole file.',
  'truncated.count': ({ records, declared }: { records: number; declared: string }) =>
    `the file has ${records} records, but says ${declared}`,
  'truncated.inside-line': 'the file ends in the middle of a line. Deliver the whole file',
  'truncated.last-line': 'the file lacks its last line. Deliver the whole file',
  'unknown-content': ({ formats }: { formats: string }) =>
    `the content is in none of the formats that geodelta reads (${formats})`,
  'unknown-id.patch': ({ mark }: { mark: string }) => `there is no such feature to ${mark}. ${CHECK_BASE}`,
  'unpacked-too-large': ({ limit }: { limit: number }) =>
    `it unpacks to more than ${limit} bytes. Deliver it unpacked, or raise limits.unpacked or limits.ratio`,
  'unwritable-number.not-finite': ({ value }: { value: string }) =>
    `a geometry holds ${value}, which is no number. Correct it.`,
  'encoding-doubtful.stray':
    'the file is ISO-8859-2, but this line has a byte from 0x80 to 0x9F. Such bytes were read as in windows-1250. Check the line.',
  'absurd-arc': ({ radius, chord }: { radius: number; chord: number }) =>
    `an arc has a radius of ${radius} between ends that are ${chord} apart. Check it: a centre may have been given for a point on the arc.`,
  'bad-output.format': ({ extension, formats }: { extension: string; formats: string }) =>
    `geodelta does not write ${extension} files. Choose another name, or give --format (${formats}) to keep this one`,
  'bad-output.packing': ({ extension }: { extension: string }) =>
    `geodelta does not write ${extension} archives. End the name with .zip or .gz`,
  'bad-output.layers': ({ count }: { count: number }) =>
    `the data has ${count} layers, and each needs a file of its own. Add .zip to the name`,
  'bad-output.set': 'the data needs several files, and gzip holds only one. End the name with .zip',
  'bad-output.zip-size':
    'the data is more than the 4 GB that a plain zip holds. Write it in parts, or as one file whose name ends with .gz',
  'beyond-specification.metres': ({ format }: { format: string }) =>
    `the ${format} format has coordinates in metres, but these are not. Other programs may misread them. Choose a CRS in metres, and no other units`,
  'crs-unknown.inconvertible': ({ crs, target }: { crs: string; target: string }) =>
    `its coordinates are in ${crs}, and cannot be converted to ${target}. Deliver them in ${target}, or describe both systems by built-in codes or proj strings, with crs in geodelta.yaml`,
  'records-ignored': 'this new record was passed over, as ignore-new in the agreement says',
  'duplicate-key.replaced': ({ key }: { key: string }) =>
    `the IDs are not unique, so all records were identified by ${key}`,
};
