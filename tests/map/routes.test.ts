import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

const { shapes } = testMarkedRepos({
  express: {
    'app.js': `const express = require('express');
const { API } = require('./constants');
const app = express();
const v1 = express.Router();
app.get('env');
app.set('x', new Map().get('/not-a-route'));
// app.get('/commented', h);
app.use(\`\${API}/v1\`, cors(), v1);
v1.use('/orders', auth, require('./orders'));
v1.use(['/a', '/b'], require('./factory')({ db: 1 }));
require('./direct')(app);
[{ path: '/listed', router: require('./listed').router }].forEach(({ path, router }) => app.use(path, router));`,
    'constants.js': `module.exports = { API: process.env.PREFIX || '/api' };`,
    'orders.js': `const router = require('express').Router();
router
  .route('/:id(\\\\d+)')
  .get(show) // => GET /api/v1/orders/{id}
  .put(wrap(async (req, res) => { const { note } = req.body; res.status(200).send({ ok: true }); })); // => PUT /api/v1/orders/{id}
module.exports = router;`,
    'factory.js': `const { Router } = require('express');
module.exports = (options) => {
  const r = Router();
  r.all('/files/*', h); // => ANY /api/v1/a/files/{wildcard}; ANY /api/v1/b/files/{wildcard}
  return r;
};`,
    'direct.js': `module.exports = function (app) {
  app.post('/login', h); // => POST /login
};`,
    'listed.js': `exports.router = require('express').Router();
exports.router.get('/', h); // => GET /listed`,
  },
  'express-classes': {
    'package.json': { name: 'classes' },
    'tsconfig.json': '{ /* aliases */ "compilerOptions": { "paths": { "@routes": ["src/routes/index.ts"] } } }',
    'src/server.ts': `import express from 'express';
import { UserRoutes } from '@routes';
class App {
  app = express();
  constructor(all: any[]) { for (const each of all) this.app.use('/v2', each.router); }
}
new App([new UserRoutes()]);`,
    'src/routes/index.ts': `export * from './users.js';`,
    'src/routes/users.ts': `import { type Request, type Response, Router } from 'express';
enum Paths { Users = '/users' }
interface NewUser { name: string; tags?: string[] }
export class UserRoutes {
  public router = Router();
  constructor() { this.init(); }
  private init() {
    this.router.post(\`\${Paths.Users}/new\`, this.create); // => POST /v2/users/new
  }
  create = (req: Request<{}, {}, NewUser>, res: Response<Pick<NewUser, 'name'>[]>) => {};
}`,
  },
  fastify: {
    'server.ts': `import Fastify from 'fastify';
import autoload from '@fastify/autoload';
import path from 'node:path';
import items from './items';
const server = Fastify();
server.register(async (api) => { api.register(items, { prefix: '/items' }); }, { prefix: '/api' });
server.register(autoload, { dir: path.join(__dirname, 'routes'), options: { prefix: '/auto' } });`,
    'items.ts': `import type { FastifyInstance } from 'fastify';
export default async function (app: FastifyInstance) {
  app.get('/:id', async () => ({ id: 1 })); // => GET /api/items/{id}
  app.route({ method: ['POST', 'PUT'], url: '/', schema: { body: { type: 'object', required: ['n'], properties: { n: { type: 'integer' } } } }, handler }); // => POST /api/items; PUT /api/items
}`,
    'routes/tasks/_id/index.js': `export default async (fastify) => {
  fastify.delete('/', async () => {}); // => DELETE /auto/tasks/{id}
};`,
  },
  nest: {
    'src/main.ts': `async function bootstrap() {
  const app = await NestFactory.create(AppModule);
  app.setGlobalPrefix(configService.get('app.prefix'), { exclude: ['health'] });
  app.enableVersioning();
}`,
    'src/config.ts': `import { registerAs } from '@nestjs/config';
export default registerAs('app', () => ({ prefix: process.env.PREFIX || 'api' }));`,
    'src/app.module.ts': `import { Module } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { Cats } from './cats';
@Module({ controllers: [Cats] }) class CatsModule {}
@Module({ imports: [RouterModule.register([{ path: 'pets', module: CatsModule }])] }) export class AppModule {}`,
    'src/cats.ts': `import { Body, Controller, Get, Patch } from '@nestjs/common';
class Cat { name: string; @IsOptional() age: number; }
class CatChange extends PartialType(Cat) {}
@Controller({ path: 'cats', version: '2' })
export class Cats {
  @Patch(':id') // => PATCH /api/v2/pets/cats/{id}
  async change(@Body() change: CatChange): Promise<Cat> {}
}
@Controller()
export class Health {
  @Get('health') ping() { return { up: true }; } // => GET /health
}`,
  },
  next: {
    'app/(shop)/api/test/[id]/route.ts': `import { NextResponse } from 'next/server';
export async function GET() { return NextResponse.json({ id: 'a' }); } // => GET /api/test/{id}
export const POST = async (request) => { const body = (await request.json()) as { n: number }; }; // => POST /api/test/{id}`,
    'app/_private/route.ts': 'export function GET() {}',
    'app/page.tsx': 'export default function Page() { return <a href="/about" />; }',
    'pages/api/old/[...rest].ts': `export default function handler(req, res) {
  if (req.method === 'PUT') res.json({}); // => PUT /api/old/{rest}
}`,
  },
  others: {
    'hono.ts': `import { Hono } from 'hono';
const books = new Hono().get('/:id', (c) => c.json({})); // => GET /api/books/{id}
new Hono().basePath('/api').route('/books', books);`,
    'src/routes/api/[slug]/+server.ts': 'export const DELETE = () => {}; // => DELETE /api/{slug}',
    'main.go': `package main
import ("github.com/labstack/echo/v4"; "github.com/gorilla/mux")
func main() {
	echo.New().Group("/e").GET("/:id", h) // => GET /e/{id}
	mux.NewRouter().PathPrefix("/m").Subrouter().HandleFunc("/{id}", h).Methods("PUT") // => PUT /m/{id}
}`,
  },
  fastapi: {
    'app/__init__.py': '',
    'app/main.py': `from fastapi import FastAPI
from . import routers
from app.config import settings
def create_app():
    app = FastAPI()
    app.include_router(routers.items.router, prefix=settings.API + "/shop")
    return app`,
    'app/config.py': 'class Settings(BaseSettings):\n    API: str = "/api"\nsettings = Settings()',
    'app/routers/__init__.py': 'from . import items',
    'app/routers/items.py': `from typing import Annotated, Optional
from fastapi import APIRouter, Depends
from pydantic import BaseModel, Field
class Own(APIRouter):
    def __init__(self, prefix):
        super().__init__(prefix=prefix)
router = Own("/items")
class Base(BaseModel):
    name: str = Field(..., alias="title")
class Item(Base):
    price: Optional[float] = None
@router.post("/{path:path}", response_model=list[Base]) # => POST /api/shop/items/{path}
async def create(user: Annotated[Base, Depends(who)], item: Item): ...`,
  },
  flask: {
    'app.py': `from flask import Flask, Blueprint, jsonify, request
from flask.views import MethodView
app = Flask(__name__)
api = Blueprint("api", __name__, url_prefix="/ignored")
users = Blueprint("users", __name__, url_prefix="/users")
@users.route("/<int:id>", methods=["GET", "PUT"]) # => GET /v1/users/{id}; PUT /v1/users/{id}
def user(id):
    data = request.get_json()
    if not data["name"]:
        return jsonify({"message": "bad"}), 400
    return jsonify({"id": id, "admin": False})
class Notes(MethodView):
    def post(self): pass
api.add_url_rule("/notes", view_func=Notes.as_view("notes")) # => POST /v1/notes
api.register_blueprint(users)
app.register_blueprint(api, url_prefix="/v1")`,
  },
  spring: {
    'src/main/resources/application.yml': 'server:\n  servlet:\n    context-path: /shop\n',
    'src/main/java/com/example/Paths.java':
      'package com.example;\npublic final class Paths { public static final String API = "/api"; public static final String ORDERS = API + "/orders"; }',
    'src/main/java/com/example/web/Order.java':
      'package com.example.web;\npublic record Order(@NotNull String id, @JsonProperty("n") List<Integer> counts) {}',
    'src/main/java/com/example/web/Api.java': `package com.example.web;
public interface Api {
  @DeleteMapping("/{id:[0-9]{1,9}}") void drop(); // => DELETE /shop/api/orders/{id}
}`,
    'src/main/java/com/example/web/Orders.java': `package com.example.web;
import com.example.Paths;
@RestController @RequestMapping(Paths.ORDERS)
public class Orders implements Api {
  @PostMapping public ResponseEntity<Order> add(@RequestBody Order order) { return null; } // => POST /shop/api/orders
  @RequestMapping(value = {"/a", "b"}, method = RequestMethod.GET) void two() {} // => GET /shop/api/orders/a; GET /shop/api/orders/b
}`,
    'src/test/java/com/example/Fake.java': '@RestController class Fake { @GetMapping("/fake") void f() {} }',
  },
  go: {
    'go.mod': 'module example.com/svc\n',
    'main.go': `package main
import (
	"net/http"
	"example.com/svc/users"
	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
)
func main() {
	engine := gin.Default()
	users.NewHandler().Register(engine.Group(prefix).Group("/users"))
	engine.Group(config.Base + "/admin").GET("/stats", show) // => GET /admin/stats
	r := chi.NewRouter()
	r.Route("/shop", func(r chi.Router) {
		r.With(auth).Get("/{id:[a-z]+}", show) // => GET /outer/shop/{id}
		r.Mount("/admin", admin())
	})
	mux := http.NewServeMux()
	mux.Handle("/outer/", http.StripPrefix("/outer", r))
	mux.HandleFunc("POST /notes/{id}", note) // => POST /notes/{id}
	http.HandleFunc("/health", health) // => ANY /health
}
func admin() http.Handler {
	r := chi.NewRouter()
	r.Delete("/", drop) // => DELETE /outer/shop/admin
	return r
}`,
    'other.go': `package main
import ("encoding/json"; "net/http")
const (
	prefix = "/api" + version
	version = "/v1"
)
type Note struct { Text string \`json:"text"\`; secret int }
func note(w http.ResponseWriter, r *http.Request) {
	var in Note
	json.NewDecoder(r.Body).Decode(&in)
	json.NewEncoder(w).Encode([]Note{in})
}`,
    'users/users.go': `package users
import ("net/http"; "github.com/gin-gonic/gin")
type Handler struct{}
type User struct { Name string \`json:"name" binding:"required"\`; Age int \`json:"age,omitempty"\` }
func NewHandler() *Handler { return &Handler{} }
func (h *Handler) Register(group *gin.RouterGroup) {
	group.PUT("/:id", h.put) // => PUT /api/v1/users/{id}
}
func (h *Handler) put(c *gin.Context) {
	var user User
	if err := c.ShouldBindJSON(&user); err != nil { c.JSON(http.StatusBadRequest, gin.H{"why": 1}); return }
	c.JSON(200, gin.H{"user": user})
}`,
  },
});

test.each([
  ['express', 'PUT /api/v1/orders/{id}', { note: 'unknown?' }, { ok: 'boolean' }],
  [
    'express-classes',
    'POST /v2/users/new',
    { name: 'string', tags: 'array?', 'tags[]': 'string' },
    { $: 'array', '[]': 'object', '[].name': 'string' },
  ],
  ['fastify', 'POST /api/items', { n: 'number' }, undefined],
  ['fastify', 'GET /api/items/{id}', undefined, { id: 'number' }],
  ['nest', 'PATCH /api/v2/pets/cats/{id}', { name: 'string?', age: 'number?' }, { name: 'string', age: 'number?' }],
  ['next', 'GET /api/test/{id}', undefined, { id: 'string' }],
  ['next', 'POST /api/test/{id}', { n: 'number' }, undefined],
  [
    'fastapi',
    'POST /api/shop/items/{path}',
    { title: 'string', price: 'null|number?' },
    { $: 'array', '[]': 'object', '[].title': 'string' },
  ],
  ['flask', 'PUT /v1/users/{id}', { name: 'unknown?' }, { id: 'unknown', admin: 'boolean' }],
  [
    'spring',
    'POST /shop/api/orders',
    { id: 'string', n: 'array?', 'n[]': 'number' },
    { id: 'string', n: 'array', 'n[]': 'number' },
  ],
  ['go', 'POST /notes/{id}', { text: 'string?' }, { $: 'array', '[]': 'object', '[].text': 'string' }],
  [
    'go',
    'PUT /api/v1/users/{id}',
    { name: 'string', age: 'number?' },
    { user: 'object', 'user.name': 'string', 'user.age': 'number?' },
  ],
])('the shapes of %s %s', (repo, route, request, response) => {
  expect(shapes(repo, route)).toEqual([request, response]);
});
