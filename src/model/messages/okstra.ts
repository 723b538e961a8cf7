export const okstra = {
  'dangling-link.okstra': ({ target }: { target: string }) =>
    `no element has the ID "${target}" that it links to. The xlink is kept as a property.`,
  'mixed-srs': ({ other }: { other: string }) =>
    `its geometry is in "${other}", unlike the file's first. Deliver each CRS in a file of its own.`,
  'not-held.okstra-header': ({ name }: { name: string }) =>
    `the header's item "${name}" is no element, and is left out.`,
  'stray-text.okstra-objects': ({ element }: { element: string | undefined }) =>
    `text stands between the objects, in <${element}>. Remove it.`,
  'stray-text.okstra-properties': 'text stands between its properties. Remove it.',
  'unknown-srs': ({ srsName }: { srsName: string }) =>
    `the srsName "${srsName}" is not known, so the coordinates are taken as they are. Name their CRS in the agreement.`,
  'unwritable-key.okstra': 'an OKSTRA_ID cannot be blank. Give the feature an ID.',
  'wrong-root.okstra': ({ root }: { root: string }) =>
    `the root is <${root}>, not <OKSTRAObjektmenge> or <FeatureCollection>. Deliver a file in OKSTRA-XML.`,
};
