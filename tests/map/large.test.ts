import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

// Enough code that a second thread shares it, and that the first trees are gone when handlers are read.
const numbers = Array.from({ length: 400 }, (_, at) => at);
const node = (at: number) => `// ${'A line of prose. '.repeat(50)}
import express from 'express';
const app = express();
app.post('/node/${at}', (req, res) => res.json({ field${at}: 1 })); // => POST /node/${at}
`;
const python = (at: number) => `from fastapi import FastAPI
app = FastAPI()
@app.get("/python/${at}")  # => GET /python/${at}
def read(): pass
`;

const { shapes } = testMarkedRepos({
  large: Object.fromEntries(
    numbers.flatMap((at) => [
      [`src/part${at}.ts`, node(at)],
      [`src/part${at}.py`, python(at)],
    ]),
  ),
});

test('every handler of a large repo is read', () => {
  for (const at of numbers) expect(shapes('large', `POST /node/${at}`)[1]).toEqual({ [`field${at}`]: 'number' });
});
