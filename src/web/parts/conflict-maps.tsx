import { useContext, useMemo } from 'preact/hooks';
import type { Feature } from '../../model/feature.js';
import type { Conflict } from '../../sync/records/conflict.js';
import type { Ground } from '../../sync/review/ground.js';
import { extentOfMarks } from '../map/canvas.js';
import { differenceOf } from '../map/figures.js';
import { GroundContext, viewOn } from '../map/ground.js';
import { Swatch } from '../map/legend.js';
import { LOOKS, type Mark } from '../map/looks.js';
import { MapView } from '../map/map-view.js';
import { geometryOf, type Side, sidesOf, stateOf } from './sides.js';

const MEANINGS: Record<Side, string> = {
  base: 'what the sender had',
  hub: 'what the hub has',
  partner: 'what the file asks for',
  merged: 'both edits combined',
};

interface SidesProps {
  readonly conflict: Conflict;
  readonly ownGround?: Ground;
  readonly On?: typeof MapView;
}

/** One map for each side. They move together, and each has the base under its own geometry. */
export function SideMaps({ conflict, ownGround, On = MapView }: SidesProps) {
  const usual = useContext(GroundContext);
  const ground = ownGround ?? usual;
  const view = useMemo(() => viewOn(ground), [ground]);
  // A reloaded conflict has the same shapes in new objects, and must not move the maps.
  const content = JSON.stringify(sidesOf(conflict).map((side) => geometryOf(conflict, side)));
  const { panes, focus, difference } = useMemo(() => {
    const own = sidesOf(conflict).map((side) => ({ role: side, shapes: geometryOf(conflict, side) }));
    return {
      panes: own.map((mark, i) => ({ ...mark, marks: i === 0 ? [mark] : [...own.slice(0, 1), mark] })),
      focus: extentOfMarks(own),
      difference: differenceOf(own.map(({ shapes }) => shapes).filter((shapes) => shapes.length > 0)),
    };
  }, [content]);
  return (
    <GroundContext.Provider value={ground}>
      <div class="panes">
        {panes.map(({ role, shapes, marks }) => (
          <figure key={role} class="stack">
            <figcaption>
              <b>{LOOKS[role].name}</b> <Swatch of={role} /> <small>{MEANINGS[role]}</small>
            </figcaption>
            <On
              label={`Map of the ${role} geometry`}
              view={view}
              subject={conflict}
              bare={role !== panes.find((pane) => pane.shapes.length > 0)?.role}
              marks={marks}
              dotted={marks}
              focus={focus}
              difference={difference}
              note={
                shapes.length === 0 && (conflict.field || stateOf(conflict, role) ? 'No geometry' : 'Does not exist')
              }
            />
          </figure>
        ))}
      </div>
    </GroundContext.Provider>
  );
}

/** Where the hub has a feature whose conflict is not about geometry. */
export function Place({ geometries, On = MapView }: { geometries?: Feature['geometries']; On?: typeof MapView }) {
  const marks = useMemo(
    (): Mark[] => [{ role: 'hub', shapes: geometries?.flatMap(([, shapes]) => shapes) ?? [] }],
    [JSON.stringify(geometries)],
  );
  const focus = useMemo(() => extentOfMarks(marks), [marks]);
  return <On label="Map of the feature" marks={marks} focus={focus} note={!focus && 'It has no geometry.'} />;
}
