import type { User } from '@acme/shared-types';
import { Router } from 'express';

const accounts = new Map<string, User>();
export const users = Router();

users.get('/:id', (request, response) => response.json(accounts.get(request.params.id)));
users.post('/', (request, response) => {
  accounts.set(request.body.id, request.body);
  response.sendStatus(201);
});
