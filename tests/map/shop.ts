import type { Sandbox } from '../support/sandbox.js';

export const ROUTES = `import { Router } from 'express';
import type { User } from '@acme/types';
import { z } from 'zod';
import { producer } from './kafka';

const NewUser = z.object({ email: z.string(), name: z.string().optional() });
export const users = Router();

users.get('/:id', async function getUser(req, res) {
  if (!req.params.id) return res.status(404).json({ message: 'missing' });
  res.json({ id: req.params.id, email: 'a@example.com', age: 3 });
});
users.post('/', async (req, res) => {
  const input = NewUser.parse(req.body);
  const user: User = await save(input);
  await producer.send({ topic: 'user.created', messages: [{ value: JSON.stringify({ id: 'x', email: 'y' }) }] });
  res.status(201).json(user);
});
users.delete('/:id', (req, res) => res.sendStatus(204));
`;

/** Four repos that use each other by HTTP, a package and an event. */
export const SHOP = {
  types: {
    'package.json': { name: '@acme/types', main: 'src/index.ts' },
    'src/index.ts': 'export interface User {\n  id: string;\n  email: string;\n}\nexport interface Unused {\n  a: string;\n}\n',
  },
  users: {
    'package.json': { name: 'users', dependencies: { express: '4', '@acme/types': '1' } },
    'src/app.ts': `import express from 'express';\nimport { users } from './routes';\nconst app = express();\napp.use('/api/users', users);\napp.listen(3000);\n`,
    'src/routes.ts': ROUTES,
    'src/kafka.ts': `import { Kafka } from 'kafkajs';\nexport const producer = new Kafka({}).producer();\n`,
    'src/util.ts': 'export const one = 1;\n',
  },
  billing: {
    'pyproject.toml': '[project]\nname = "billing"\n',
    'main.py': `import os
import requests
from fastapi import FastAPI
from kafka import KafkaConsumer
from pydantic import BaseModel

app = FastAPI()
consumer = KafkaConsumer("user.created")

class Invoice(BaseModel):
    user_id: str
    total: float

@app.post("/invoices")
def create_invoice(invoice: Invoice) -> Invoice:
    requests.get(f"{os.environ['USERS_URL']}/api/users/{invoice.user_id}")
    return invoice
`,
  },
  web: {
    'package.json': { name: 'web', dependencies: { 'react-dom': '19', '@acme/types': '1' } },
    'src/api.ts': `import type { User } from '@acme/types';
export const getUser = (id: string): Promise<User> => fetch(\`/api/users/\${id}\`).then((r) => r.json());
export const signUp = (body: object) => fetch('/api/users', { method: 'POST', body: JSON.stringify(body) });
export const bill = () => fetch(\`\${process.env.BILLING_URL}/invoices\`, { method: 'POST' });
`,
  },
};

/** The shop as a workspace, with its map committed. */
export async function mappedShop(box: Sandbox) {
  for (const [name, files] of Object.entries(SHOP)) box.remote(name, files);
  const ws = await box.workspace({ libs: ['types'], backend: ['users', 'billing'], frontend: ['web'] });
  await ws.ok('map');
  ws.commit({}, 'Map');
  return ws;
}

/** Puts a shared workspace and its clones back as they were committed. */
export function restore(ws: Awaited<ReturnType<typeof mappedShop>>) {
  for (const folder of ['.', 'libs/types', 'backend/users', 'backend/billing', 'frontend/web']) {
    ws.at(folder).git('checkout', '--quiet', '--', '.');
    ws.at(folder).git('clean', '-fdq');
  }
}
