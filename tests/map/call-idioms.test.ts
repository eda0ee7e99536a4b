import { serving, testMarkedRepos } from './marked.js';

testMarkedRepos({
  library: serving(
    'GET /api/books',
    'POST /api/books',
    'GET /api/books/{id}',
    'PUT /api/books/{id}',
    'DELETE /api/books/{id}',
    'POST /api/books/{id}/lend',
    'POST /api/books/{id}/return',
    'GET /api/events',
    'GET /api/me',
  ),
  garage: serving(
    'GET /t/{tenant}/cars',
    'POST /t/{tenant}/cars',
    'GET /t/{tenant}/parts',
    'GET /t/{tenant}/bays',
    'GET /api/me',
  ),
  hooks: {
    'store.js': `import { createApi, fetchBaseQuery } from '@reduxjs/toolkit/query/react';
const plain = fetchBaseQuery({ baseUrl: '/api' });
export const api = createApi({ baseQuery: async (args, api, more) => plain(args, api, more), endpoints: () => ({}) });`,
    'books.js': `import { api } from './store';
api.injectEndpoints({ endpoints: (build) => ({
  all: build.query({ query: () => 'books' }), // -> GET /api/books library
  save: build.mutation({ query: ({ id, ...body }) => ({ url: \`books/\${id}\`, method: 'PUT', body }) }), // -> PUT /api/books/{id} library
}) });`,
    'hooks.ts': `import useSWR from 'swr';
import axios from 'axios';
import { useQuery } from '@tanstack/react-query';
const client = axios.create({ baseURL: '/api' });
const fetcher = (url: string) => client.get(url);
export const useBook = (id?: string) => useSWR(id && \`/books/\${id}\`, fetcher); // -> GET /api/books/{id} library
export const useAll = () => useQuery({ queryKey: ['/api/books'] }); // -> GET /api/books library
export const useMe = () => useSWR('/api/me'); // -> GET /api/me library
export const listen = () => new EventSource('/api/events'); // -> GET /api/events library`,
  },
  wrappers: {
    'http.ts': `import axios from 'axios';
import qs from 'query-string';
export function send(path: string, method = 'get') {
  switch (method) {
    case 'get': return axios.get(\`/api\${path}\`);
    case 'delete': return axios.delete(\`/api\${path}\`);
  }
}
export function load({ url, raw }) {
  if (raw) return fetch(\`/raw\${url}\`); // -> GET /raw{url} dynamic
  return fetch(qs.stringifyUrl({ url: \`/api\${url}\` }));
}`,
    'books.ts': `import { load, send } from './http';
export const one = (id) => send(\`/books/\${id}\`); // -> GET /api/books/{id} library
export const remove = (id) => send(\`/books/\${id}\`, 'delete'); // -> DELETE /api/books/{id} library
export const all = () => load({ url: '/books' }); // -> GET /api/books library
export const act = (id, step: 'lend' | 'return') =>
  fetch(\`/api/books/\${id}/\${step}\`, { method: 'POST' }); // -> POST /api/books/{id}/lend library; POST /api/books/{id}/return library
export function Form({ apiFetch, store }) {
  apiFetch('/api/books', { method: 'POST' }); // -> POST /api/books library
  $.ajax({ url: '/api/events', type: 'GET' }); // -> GET /api/events library
  store.get('/api/books');
}`,
    'sdk.py': `import os, requests
from typing import overload
class Sdk:
    @overload
    def _send(self, method: str, path: str): ...
    def _send(self, method, path, **more):
        if method == "GET":
            return requests.get(os.environ["SHELF"] + path) # -> GET /{path} dynamic
        elif method == "POST":
            return requests.post(os.environ["SHELF"] + path)
    def add(self):
        return self._send("POST", "/books") # -> POST /books library`,
  },
  nuxt: {
    'package.json': '{ "devDependencies": { "nuxt": "3" } }',
    'utils/urls.ts': `export const onApi = (path) => \`/api\${path}\`;
export const paths = { books: '/api/books', get newest() { return this.books + '/newest'; } };
export class Query {
  constructor(path) { this.url = \`/api/\${path}\`; }
  send() { return fetch(this.url, { method: 'DELETE' }); }
}`,
    'pages/books.vue': `<script setup>
import { Query } from '~/utils/urls';
fetch(onApi('/books')); // -> GET /api/books library
fetch(paths.newest); // -> GET /api/books/newest library
const remove = (id) => new Query('books/' + id).send(); // -> DELETE /api/books/{id} library
const one = (id, options) => fetch(\`/api/books/\${id}\`, { ...options }); // -> GET /api/books/{id} library
$api.useQuery('get', '/api/events'); // -> GET /api/events library
</script>`,
  },
  // An interceptor or a proxy changes how every URL starts.
  proxied: {
    'cars.js': `fetch('/backend/cars'); // -> GET /backend/cars garage
fetch('/backend/cars', { method: 'POST' }); // -> POST /backend/cars garage
fetch('/backend/parts'); // -> GET /backend/parts garage
fetch('/backend/bays'); // -> GET /backend/bays garage
fetch('/backend/boats'); // -> GET /backend/boats no-route`,
  },
  strangers: {
    'few.js': `fetch('/backend/cars'); // -> GET /backend/cars no-route
fetch('/backend/parts'); // -> GET /backend/parts no-route
fetch('/api/me'); // -> GET /api/me ambiguous`,
    'crm.js': `const crm = process.env.CRM;
fetch(\`\${crm}/api/events\`); // -> GET /api/events no-route
fetch(\`\${crm}/api/leads\`); // -> GET /api/leads no-route
fetch(\`\${crm}/api/deals\`); // -> GET /api/deals no-route
fetch(\`\${crm}/api/notes\`); // -> GET /api/notes no-route`,
  },
});
