/** The registry's entries, by the folder of each clone. */
export const entriesIn = (folder) =>
  Object.fromEntries(
    Object.values(folder.readJson('configs/workspace-repos.json'))
      .filter(Array.isArray)
      .flat()
      .map(({ name, path, ...entry }) => [`${path}/${name}`.replace(/^\.\/+/, ''), entry]),
  );
