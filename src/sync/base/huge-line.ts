// The command reaches the model only through src/sync.
export { onHugeLine } from '../../model/huge-line.js';
