import { createContext } from 'preact';
import { useContext } from 'preact/hooks';

/** The fixed text of the maps and tables that the owner's page, the portal and the report share. */
export const ENGLISH = {
  /** For dates and numbers. */
  locale: 'en-GB',
  zoomIn: 'Zoom in',
  zoomOut: 'Zoom out',
  all: 'All',
  zoomAll: 'Zoom to all',
  difference: 'Difference',
  zoomDifference: 'Zoom to the difference',
  keys: 'Arrow keys pan, plus and minus zoom.',
  basemapFailed: 'The base map did not load.',
  legend: 'Legend',
  /** Names for the legend, by the roles of map/looks.ts. A role that is left out keeps its English name. */
  roles: {} as Readonly<Record<string, string>>,
  changesMap: 'Map of the changes',
  changesTable: 'Table of the changes',
  noGeometry: 'None of these changes has a geometry.',
  partOnMap: (first: string, last: string): string => `The map shows changes ${first}–${last}.`,
  field: 'Field',
  before: 'Before',
  after: 'After',
  none: 'none',
  showAll: 'Show all',
  filter: 'Filter',
  filterLabel: 'Filter by feature, field or value',
  noMatch: 'No change matches',
  noMatchHelp: 'Clear the filter, or tick more kinds of change.',
  pages: 'Pages',
  previous: 'Previous',
  next: 'Next',
  last: 'Last',
  first: 'First',
  range: (first: string, last: string, total: string): string => `${first}–${last} of ${total}`,
  loading: 'Loading…',
  notLoaded: 'This could not be loaded',
  tryAgain: 'Try again',
  outOfDate: 'What you see may be out of date.',
};

export type Words = typeof ENGLISH;

export const WordsContext = createContext<Words>(ENGLISH);
export const useWords = (): Words => useContext(WordsContext);
