import fs from 'node:fs';
import path from 'node:path';
import { PROJECT } from '../build/project.js';
import { generatedPages } from './generated.js';

for (const [file, text] of Object.entries(await generatedPages())) fs.writeFileSync(path.join(PROJECT, file), text);
