import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

const { shapes } = testMarkedRepos({
  node: {
    'package.json': '{ "name": "node" }',
    'src/helpers.ts': `export const check = (schema) => (req, res, next) => (schema.parse(req.body), next());
export const checkQuery = (schema) => (req, res, next) => (schema.parse(req.query), next());
export const checkAll = (schema) => (req, res, next) => (schema.parse({ body: req.body, query: req.query }), next());
export const checkParts = (parts) => (req, res, next) => next();
export function bodyOf(req) {
  return typeof req.body === 'string' ? JSON.parse(req.body) : req.body;
}`,
    'src/app.ts': `import express from 'express';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { bodyOf, check, checkAll, checkParts, checkQuery } from './helpers';
const app = express();
const Name = z.object({ name: z.string(), age: z.number().optional() });
app.post('/middleware', check(Name), () => {}); // => POST /middleware
app.post('/query', checkQuery(Name), () => {}); // => POST /query
app.post('/whole', checkAll(z.object({ body: Name.required({ age: true }), query: z.object({}) })), () => {}); // => POST /whole
const joi = Joi.object().keys({ id: Joi.number().required(), tags: Joi.array().items(Joi.string()) }).required();
app.post('/joi', checkParts({ body: joi }), () => {}); // => POST /joi
app.post('/yup', async (req) => { // => POST /yup
  await yup.object({ id: yup.string().required(), note: yup.string() }).validate(req.body);
});
app.post('/valibot', (req) => { // => POST /valibot
  v.parse(v.object({ mail: v.pipe(v.string(), v.email()), n: v.optional(v.number()) }), req.body);
});
app.get('/mixed', (req, res) => res.json({ next: req.page + 1, all: req.empty ? [] : req.found })); // => GET /mixed
app.post('/helper', (req, res) => { // => POST /helper
  const { title } = bodyOf(req);
  res.end(JSON.stringify({ saved: true }));
});`,
    'src/fastify.ts': `import { Type } from '@sinclair/typebox';
import Fastify from 'fastify';
const Task = Type.Object({ name: Type.String(), done: Type.Optional(Type.Boolean()), secret: Type.String() });
const schema = { body: Type.Omit(Task, ['secret']), response: { 201: { id: Type.Integer() } } };
Fastify().post('/typebox', { schema }, () => {}); // => POST /typebox`,
    'src/hono.ts': `import { zValidator } from '@hono/zod-validator';
import { Hono } from 'hono';
import { z } from 'zod';
new Hono().post('/hono', zValidator('json', z.object({ n: z.number() })), (c) => c.json({ ok: true })); // => POST /hono`,
  },
  go: {
    'go.mod': 'module example.com/go\n',
    'main.go': `package main
import ("encoding/json"; "net/http"; "github.com/gin-gonic/gin")
type Cat struct { Lives int \`json:"lives"\` }
type Dog struct { Trick string \`json:"trick"\` }
type Odd struct { Inner int }
func (o Odd) MarshalJSON() ([]byte, error) { return nil, nil }
type Crud struct { Empty func() any }
func (h *Crud) Create(c *gin.Context) {
	c.Bind(h.Empty())
}
func main() {
	r := gin.New()
	cats := &Crud{Empty: func() any { return new(Cat) }}
	dogs := &Crud{Empty: func() any { return &Dog{} }}
	r.POST("/cats", cats.Create) // => POST /cats
	r.POST("/dogs", dogs.Create) // => POST /dogs
	r.GET("/odd", func(c *gin.Context) { c.JSON(200, Odd{}) }) // => GET /odd
	r.GET("/refused", func(c *gin.Context) error { return Cat{} }) // => GET /refused
	http.HandleFunc("GET /written", func(w http.ResponseWriter, r *http.Request) { // => GET /written
		data, _ := json.Marshal(Dog{})
		w.Write(data)
	})
}`,
  },
  grouped: {
    'go.mod': 'module example.com/grouped\n',
    'main.go': `package main
import ("encoding/json"; "net/http")
type Bird struct { Song string \`json:"song"\` }
type Birds struct{}
func (b *Birds) Show(w http.ResponseWriter, r *http.Request) { json.NewEncoder(w).Encode(Bird{}) }
type Group struct{ Birds }
var all = new(Group)
func guard(next http.Handler, realm string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, r) })
}
func main() {
	http.Handle("GET /birds", guard(http.HandlerFunc(all.Birds.Show), realm)) // => GET /birds
}`,
    'controller.ts': `export interface IFishController { add: RequestHandler }
export class FishController implements IFishController {
  add = (req, res) => res.json({ added: true });
}`,
    'routes.ts': `import express from 'express';
import type { IFishController } from './controller';
export const make = (fish: IFishController) => express().post('/fish', fish.add); // => POST /fish`,
    'app.py': `from flask_openapi3 import OpenAPI
from pydantic import BaseModel
app = OpenAPI(__name__)
class Frog(BaseModel):
    legs: int
@app.post("/frogs") # => POST /frogs
def add(body: Frog): pass`,
  },
});

test.each([
  ['node', 'POST /middleware', { name: 'string', age: 'number?' }, undefined],
  ['node', 'POST /query', undefined, undefined],
  ['node', 'POST /whole', { name: 'string', age: 'number' }, undefined],
  ['node', 'POST /joi', { id: 'number', tags: 'array?', 'tags[]': 'string' }, undefined],
  ['node', 'POST /yup', { id: 'string', note: 'string?' }, undefined],
  ['node', 'POST /valibot', { mail: 'string', n: 'number?' }, undefined],
  ['node', 'GET /mixed', undefined, { next: 'unknown', all: 'array', 'all[]': 'unknown' }],
  ['node', 'POST /helper', { title: 'unknown?' }, { saved: 'boolean' }],
  ['node', 'POST /typebox', { name: 'string', done: 'boolean?' }, { id: 'number' }],
  ['node', 'POST /hono', { n: 'number' }, { ok: 'boolean' }],
  ['go', 'POST /cats', { lives: 'number?' }, undefined],
  ['go', 'POST /dogs', { trick: 'string?' }, undefined],
  ['grouped', 'GET /birds', undefined, { song: 'string' }],
  ['grouped', 'POST /fish', undefined, { added: 'boolean' }],
  ['grouped', 'POST /frogs', { legs: 'number' }, undefined],
  ['go', 'GET /odd', undefined, undefined],
  ['go', 'GET /refused', undefined, undefined],
  ['go', 'GET /written', undefined, { trick: 'string' }],
])('the shapes of %s %s', (repo, route, request, response) => {
  expect(shapes(repo, route)).toEqual([request, response]);
});
