import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

const OPENAPI = `openapi: 3.0.0
servers: [{ url: "https://people.example.com/api/v1" }]
paths:
  /users/{userId}:
    get:
      responses: { "200": { content: { application/json: { schema: { $ref: "#/components/schemas/User" } } } } }
  /reports:
    get: {} # => GET /api/v1/reports
components:
  schemas:
    User: { type: object, required: [id], properties: { id: { type: string }, boss: { $ref: "#/components/schemas/User" } } }
`;
const PROTO = `syntax = "proto3";
package shop.v1;
service Cart {
  rpc AddItem(Item) returns (Item); // => RPC /shop.v1.Cart/AddItem
}
message Item { string id = 1; repeated int32 counts = 2; }`;
const copyOf = (spec: string) => spec.replace(/(#|\/\/) =>.*/g, '');

const { facts, edges } = testMarkedRepos(
  {
    'users-service': {
      'openapi.yaml': OPENAPI,
      'app.js': `const app = require('express')();
app.get('/api/v1/users/:id', h); // => GET /api/v1/users/{id}
app.get('/api/v1/users/me', h); // => GET /api/v1/users/me
app.post('/api/v1/users', h); // => POST /api/v1/users
app.put('/api/v1/users/:id', h); // => PUT /api/v1/users/{id}
app.get('/health', h); // => GET /health`,
      'prisma/schema.prisma': 'model User {\n  id Int @id\n  posts Post[]\n  @@map("users")\n}\nmodel Post {\n  id Int\n}',
      'db/schema.ts': `import { pgTable, text } from 'drizzle-orm/pg-core';\nexport const teams = pgTable('teams', { name: text('name') });`,
      'migrations/2_a.sql':
        'CREATE TABLE old (id int);\nCREATE TABLE IF NOT EXISTS "audit" (id numeric(9, 2), what text, PRIMARY KEY (id));',
      'migrations/10_b.sql': '-- CREATE TABLE no (id int);\nDROP TABLE old;\nALTER TABLE audit RENAME COLUMN what TO event;',
    },
    cart: {
      'go.mod': 'module example.com/cart\nrequire example.com/kit v1.0.0\n',
      'cart.proto': PROTO,
      'main.go': `package main
import ("fmt"; "net/http"; "os"; pb "example.com/cart/gen"; "example.com/kit/log"; "github.com/segmentio/kafka-go")
type Client struct { base string; http *http.Client }
func (c *Client) do(method, path string) { http.NewRequest(method, c.base+path, nil) }
func (c *Client) Save(id string) { c.do(http.MethodPut, fmt.Sprintf("/api/v1/users/%s", id)) } // -> PUT /api/v1/users/{id} users-service
func main() {
	pb.RegisterCartServer(server, impl)
	http.HandleFunc("GET /health", h) // => GET /health
	http.Get(os.Getenv("USERS_URL") + "/health") // -> GET /health users-service
	writer := &kafka.Writer{Topic: "cart.changed"}
}`,
    },
    graph: {
      'schema.graphql': `type Query {
  product(id: ID!): Product # => QUERY product
}
type Product { id: ID! name: String }`,
      'trpc.ts': `import { initTRPC } from '@trpc/server';
import { z } from 'zod';
const t = initTRPC.create();
const post = t.router({
  byId: t.procedure.input(z.object({ id: z.string() })).query(() => ({ title: 'a' })), // => QUERY post.byId
});
export const appRouter = t.router({ post });`,
    },
    web: {
      'package.json': { name: 'web', dependencies: { 'react-dom': '19' } },
      'openapi.yaml': copyOf(OPENAPI),
      'src/http.ts': `import axios from 'axios';
export const api = axios.create({ baseURL: '/api/v1' });
export async function request(path: string, options: RequestInit = {}) {
  return fetch(path.startsWith('http') ? path : \`\${import.meta.env.VITE_API}/api/v1\${path}\`, { ...options, headers: {} });
}
export const send = (path, body) => request(path, { method: 'POST', body });
export const download = (url) => fetch(url); // -> GET / dynamic`,
      'src/users.tsx': `import { api, request, send } from '@/http';
import { gql } from '@apollo/client';
import { trpc } from './trpc';
export function Page({ id, query }) {
  api.get<User>(\`/users/\${id}?full=1\`); // -> GET /api/v1/users/{id} users-service
  api({ url: '/users/' + encodeURIComponent(id), method: 'put' }); // -> PUT /api/v1/users/{id} users-service
  request(\`/users/me\${query}\`); // -> GET /api/v1/users/me users-service
  fetch(id ? \`/api/v1/users/\${id}\` : '/api/v1/users', { method: id ? 'PUT' : 'POST' }); // -> PUT /api/v1/users/{id} users-service; POST /api/v1/users users-service
  fetch('https://name:hunter2@api.github.com/api/v1/users/7'); // -> GET /api/v1/users/7 external
  fetch('https://people.example.com/api/v1/reports'); // -> GET /api/v1/reports users-service
  fetch('https://gateway.example.com/health'); // -> GET /health cart
  fetch(\`\${somewhere}/health\`); // -> GET /health ambiguous
  fetch(\`\${process.env.CART_URL}/api/v1/users/me\`); // -> GET /api/v1/users/me no-route
  fetch(\`\${base}/users/me\`); // -> GET /users/me users-service
  api.delete('/users/1'); // -> DELETE /api/v1/users/1 no-route
  fetch('https://hooks.example.com/services/hunter2hunter2hunter2?key=hunter2'); // -> GET /services/{token} external
  cache.get('/api/v1/users/me');
  trpc.post.byId.useQuery({ id }); // -> QUERY post.byId graph
  return <button onClick={() => send('/users', {})} />; // -> POST /api/v1/users users-service
}
const PRODUCT = gql\`
  query { product(id: 1) { name } } # -> QUERY product graph
\`;`,
      'src/generated.ts': `export const read = (id) => __request(OpenAPI, { method: 'GET', url: '/api/v1/users/{id}', path: { id } }); // -> GET /api/v1/users/{id} users-service`,
      'src/Me.vue': `<template><p>fetch('/no')</p></template>
<script setup lang="ts">
await $fetch('/api/v1/users/me'); // -> GET /api/v1/users/me users-service
</script>`,
      'src/angular.ts': `import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
abstract class Crud { protected http = inject(HttpClient); abstract url: string; one(id) { return this.http.get(\`\${this.url}/\${id}\`); } }
export class Users extends Crud { url = 'api/v1/users'; } // -> GET /api/v1/users/{id} users-service`,
    },
    worker: {
      'requirements.txt': 'Acme_Tools>=1\nhttpx\n',
      'protos/cart.proto': copyOf(PROTO),
      'worker.py': `import httpx, requests, grpc, cart_pb2_grpc
from acme_tools.text import slug
from confluent_kafka import Consumer
class Users:
    def __init__(self):
        self.client = httpx.AsyncClient(base_url="http://users-service:8080/api/v1")
    async def _send(self, method, path, **more):
        return await self.client.request(method, path, **more)
    async def save(self, id):
        await self._send("PUT", "/users/{}".format(id), json={}) # -> PUT /api/v1/users/{id} users-service
def main(channel, settings):
    with requests.Session() as session:
        session.get("http://cart/%s" % "health") # -> GET /health cart
    settings.get("/health")
    cart_pb2_grpc.CartStub(channel).AddItem(item) # -> RPC /shop.v1.Cart/AddItem cart
    Consumer({}).subscribe(["cart.changed"])`,
    },
    orders: {
      'build.gradle': `dependencies { implementation 'com.acme:money-lib:1.0' }`,
      'src/main/resources/application.properties': 'people.url=http://users-service/api/v1\ntopic=cart.changed',
      'src/main/java/shop/Users.java': `package shop;
import com.acme.money.Amount;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.reactive.function.client.WebClient;
class Users {
  @Value("\${people.url}") private String base;
  private RestTemplate rest;
  private final WebClient web;
  Users(WebClient.Builder builder) { this.web = builder.baseUrl("http://cart").build(); }
  void run(String id) {
    rest.getForObject(base + "/users/{id}", String.class, id); // -> GET /api/v1/users/{id} users-service
    rest.exchange(String.format("%s/users", base), HttpMethod.POST, null, String.class); // -> POST /api/v1/users users-service
    rest.getForEntity(UriComponentsBuilder.fromHttpUrl(base).path("/users/me").queryParam("a", 1).toUriString(), String.class); // -> GET /api/v1/users/me users-service
    web.get().uri("/health").retrieve(); // -> GET /health cart
    web.get().uri(b -> b.path("/health").build()).retrieve(); // -> GET /health cart
  }
  @KafkaListener(topics = "\${topic}") void on(String event) {}
}`,
      'src/main/java/shop/Feign.java': `package shop;
@FeignClient(name = "users-service", path = "/api/v1")
interface Feign {
  @PutMapping("/users/{id}") void save(); // -> PUT /api/v1/users/{id} users-service
}`,
    },
    libraries: {
      'pnpm-workspace.yaml': 'packages: ["*"]',
      'go/go.mod': 'module example.com/kit\n',
      'python/pyproject.toml': '[project]\nname = "acme-tools"\n',
      'java/pom.xml':
        '<project><parent><groupId>com.acme</groupId><artifactId>parent</artifactId></parent><artifactId>money-lib</artifactId></project>',
      'rust/Cargo.toml': '[package]\nname = "acme-core"\n',
    },
    others: {
      'clients.ts': `import ky from 'ky';
import got from 'got';
import amqp from 'amqplib';
import { Queue } from 'bullmq';
import { connect } from 'nats';
import { createClient } from 'redis';
ky.create({ prefixUrl: 'https://a.example.com/k' }).post('y'); // -> POST /k/y external
got('https://a.example.com/got', { method: 'PUT' }); // -> PUT /got external
const channel = await (await amqp.connect()).createChannel();
channel.publish('shop', 'by.amqp', body);
new Queue('by.bullmq');
(await connect()).subscribe('by.nats');
createClient().publish('by.redis', 'x');`,
      'wrappers.js': `import needle from 'needle';
import wretch from 'wretch';
import { request } from 'undici';
import cache from 'node-cache';
const byArgument = (method, path) => needle(method, HOST + path);
const byChain = (path) => wretch(HOST + path).post({});
const byOption = (path, method) => request(HOST + path, { method });
const remember = (path) => cache.get(path);
class Api {
  constructor(base) { this.base = base; }
  get(path) { return this.#send('GET', path); }
  #send(method, path) { const xhr = new XMLHttpRequest(); xhr.open(method, this.base + path); }
}
const api = new Api('https://a.example.com/x');
byArgument('put', '/one'); // -> PUT /one no-route
byChain('/two'); // -> POST /two no-route
byOption('/three', 'PATCH'); // -> PATCH /three no-route
export const four = () => api.get('/four'); // -> GET /x/four external
remember('/five');
export const six = ($http) => $http.get('api/six'); // -> GET /api/six no-route`,
      'client.py': `import aiohttp
async def main():
    async with aiohttp.ClientSession("https://a.example.com") as session:
        await session.delete("https://a.example.com/aio") # -> DELETE /aio external`,
      'client.go': `package main
import "github.com/go-resty/resty/v2"
func main() { resty.New().SetBaseURL("https://a.example.com").R().Get("/resty") } // -> GET /resty external`,
    },
    tool: { 'Cargo.toml': '[workspace]\n[dependencies]\ncore = { package = "acme-core", version = "1" }\n' },
  },
  { map: { hosts: { 'gateway.example.com': 'cart' } } },
);

test('calls, packages and events all make edges', () => {
  expect(edges()).toEqual([
    'cart>libraries package',
    'cart>users-service http',
    'orders>cart event,http',
    'orders>libraries package',
    'orders>users-service http',
    'tool>libraries package',
    'web>cart http',
    'web>graph graphql,trpc',
    'web>users-service http',
    'worker>cart event,grpc,http',
    'worker>libraries package',
    'worker>users-service http',
  ]);
  expect(
    ['cart', 'worker', 'orders'].flatMap((name) => facts(name).imports.map((each) => `${each.package} ${each.names}`)),
  ).toEqual(['example.com/kit *', 'acme-tools slug', 'com.acme:money-lib Amount']);
});

test('reads modules, tables and the shapes in specifications', () => {
  expect(facts('libraries')).toMatchObject({
    workspaceTools: ['pnpm'],
    modules: ['generic', 'go', 'maven', 'python', 'cargo'].map((stack) => ({ stack })),
  });
  const users = facts('users-service');
  expect(users.tables.map(({ name, columns }) => `${name}: ${columns}`)).toEqual([
    'teams: name',
    'audit: id,event',
    'users: id',
    'Post: id',
  ]);
  expect(users.endpoints.find(({ spec }) => spec).spec).toMatchObject({
    line: 5,
    response: { name: 'User', fields: { id: 'string', boss: 'object?' } },
  });
  expect(facts('cart').endpoints[0].request.fields).toEqual({ id: 'string?', counts: 'array?', 'counts[]': 'number' });
  expect(facts('graph').endpoints.map(({ request, response }) => [request.fields, response.fields])).toEqual([
    [{ id: 'string' }, { id: 'string', name: 'string?' }],
    [{ id: 'string' }, { title: 'string' }],
  ]);
});

test('reads the topics of each broker', () => {
  expect(facts('others').topics.map(({ role, name }) => `${role} ${name}`)).toEqual([
    'produces by.amqp',
    'produces by.bullmq',
    'consumes by.nats',
    'produces by.redis',
  ]);
});

test('a login or a token in a URL does not reach the map', () => {
  expect(JSON.stringify(facts('web'))).not.toContain('hunter2');
});
