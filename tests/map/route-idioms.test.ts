import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

const { facts } = testMarkedRepos({
  express: {
    'server.js': `const express = require('express');
const Api = require('./api');
const app = express().disable('x-powered-by');
app.use('/api', new Api().router);
for (const name of ['pets']) app.use(\`/\${name}\`, require(\`./features/\${name}\`));
for (const file of require('fs').readdirSync(__dirname + '/found')) app.use('/' + file.replace('.js', ''), require(__dirname + '/found/' + file));
import('./late.js').then((late) => app.use('/late', late.default));`,
    'api.js': `const express = require('express');
module.exports = class Api {
  constructor() {
    this.router = express();
    this.router.get('/books', list); // => GET /api/books
    this.router.route('/books/:id').all(auth)
      .put(save); // => PUT /api/books/{id}
  }
};`,
    'late.js': `import { Router } from 'express';
export default Router().get('/now', h); // => GET /late/now`,
    'found/keys.js': `module.exports = require('express').Router().post('/new', h); // => POST /keys/new`,
    'features/pets.js': `const router = require('express').Router();
router.get('/:id', h); // => GET /pets/{id}
module.exports = router;`,
  },
  fastify: {
    'src/server.ts': `import Fastify from 'fastify';
import autoload from '@fastify/autoload';
import { join } from 'node:path';
import * as all from './all';
const server = Fastify().addHook('onRequest', log);
server.register(autoload, { dir: join(__dirname, 'routes'), options: { prefix: '/api' } });
for (const plugin of Object.values(all)) server.register(plugin, { prefix: '/v2' });`,
    'src/all.ts': `export const tags = async (f) => {
  f.get('/tags', { schema, handler: list }); // => GET /v2/tags
};`,
    'src/routes/users/index.ts': `export const autoPrefix = '/people';
export default async function (fastify) {
  fastify.get('/:id', h); // => GET /api/people/{id}
}`,
    'src/routes/teams/index.ts': `export default async function (fastify) {
  fastify.register(async (inner) => {
    inner.post('/', h); // => POST /api/teams/admin
  }, { prefix: '/admin' });
}`,
  },
  nest: {
    'apps/api/package.json': '{ "name": "nest-api" }',
    'apps/api/main.ts': `import { NestFactory } from '@nestjs/core';
const app = await NestFactory.create(AppModule);
app.setGlobalPrefix('api');`,
    'libs/cats/package.json': '{ "name": "nest-cats" }',
    'libs/cats/cats.ts': `@Controller('cats')
export class Cats {
  @Get() all() {} // => GET /api/cats
  @EventPattern('cat.born') born(cat: { name: string }) {}
  @MessagePattern('cat.count') count() {}
}`,
  },
  next: {
    'lib/handlers.ts': `export function only(methods, handler) {
  return (req, res) => (methods.includes(req.method) ? handler(req, res) : res.status(405).end());
}
export async function handleBilling(req, res) {
  if (req.method !== 'PUT') return res.status(405).end();
}
export const handlers = { GET: () => {}, POST: () => {} };`,
    'pages/api/billing.ts': `import { handleBilling } from '../../lib/handlers';
export default (req, res) => handleBilling(req, res); // => PUT /api/billing`,
    'pages/api/notes.ts': `import { only } from '../../lib/handlers';
export default only(['GET', 'POST'], (req, res) => res.end()); // => GET /api/notes; POST /api/notes`,
    'pages/api/table.ts': `const table = { GET: list, DELETE: remove };
export default function handler(req, res) { return table[req.method](req, res); } // => GET /api/table; DELETE /api/table`,
    'app/files/[[...path]]/route.ts': 'export function GET() {} // => GET /files; GET /files/{path}',
  },
  flask: {
    'backend/__init__.py': '',
    'backend/main.py': `from flask import Flask
import web.api as web_api
from web.legacy import api as legacy
class Shop(Flask):
    def __init__(self):
        Flask.__init__(self, __name__)
app = Shop()
app.register_blueprint(web_api.bp)
legacy.init_app(app)`,
    'backend/web/api.py': `from flask import Blueprint
from flask.views import MethodView
from flask_restx import Api, Namespace, Resource
bp = Blueprint("api", __name__, url_prefix="/api")
api = Api(bp)
tags = Namespace("tags")
todos = api.namespace("todos")
api.add_namespace(tags, "/labels")
@tags.route("/<int:id>") # => GET /api/labels/{id}; DELETE /api/labels/{id}
class Tag(Resource):
    def get(self, id): pass
    def delete(self, id): pass
@todos.route("/") # => POST /api/todos
class Todos(Resource):
    def post(self): pass
class Users(MethodView):
    def get(self): pass
    def put(self): pass
view = Users.as_view("users")
bp.add_url_rule("/users", view_func=view, methods=["GET"]) # => GET /api/users`,
    'backend/web/legacy.py': `from flask_restful import Api, Resource
class Versioned(Api):
    def add_old(self, resource, *urls):
        self.add_resource(resource, *["/old" + url for url in urls])
class Stock(Resource):
    def get(self): pass
api = Versioned()
api.add_old(Stock, "/stock") # => GET /old/stock`,
  },
  fastapi: {
    'main.py': `import importlib
import os
from fastapi import FastAPI
def base_path():
    path = os.getenv("BASE_PATH", "")
    if len(path) == 0:
        return ""
    return "/" + path.strip("/")
app, api = FastAPI(), FastAPI()
for name in ["items"]:
    api.include_router(importlib.import_module(f"routers.{name}").router, prefix=f"/{name}")
app.mount(base_path() + "/api/v1", app=api)`,
    'routers/items.py': `from fastapi import APIRouter
router = APIRouter()
@router.get("/{id}") # => GET /api/v1/items/{id}
def read(id: int): pass
def sign_up(): pass
router.post("/new")(sign_up) # => POST /api/v1/items/new`,
  },
  spring: {
    'admin/pom.xml': '<project><artifactId>admin</artifactId></project>',
    'admin/src/main/resources/application.yml': 'spring:\n  profiles:\n    active: dev\nserver.servlet.context-path: /old\n',
    'admin/src/main/resources/application-dev.yml': 'server.servlet.context-path: /shop\n',
    'admin/src/main/java/shop/Web.java': `package shop;
class Web implements WebMvcConfigurer {
  public void configurePathMatch(PathMatchConfigurer paths) {
    paths.addPathPrefix("/api", HandlerTypePredicate.forAnnotation(RestController.class));
  }
}`,
    'orders/pom.xml': '<project><artifactId>orders</artifactId></project>',
    'orders/src/main/java/shop/Orders.java': `package shop;
@RestController
class Orders {
  @PublicGetMapping("/orders") String all() { return ""; } // => GET /shop/api/orders
  @RabbitListener(queues = "orders.placed") void placed(String order) {}
}`,
    'orders/src/main/java/shop/Pages.java': `package shop;
@Controller
class Pages {
  @GetMapping("/home") String home() { return ""; } // => GET /shop/home
}`,
  },
  go: {
    'go.mod': 'module example.com/app\n',
    'main.go': `package main
import ("net/http"; "github.com/gin-gonic/gin"; "github.com/go-chi/chi/v5"; "example.com/kit")
type Feature interface { Attach(g *gin.RouterGroup) }
func serve(features []Feature) {
	api := kit.Engine().Group("/api")
	for _, feature := range features { feature.Attach(api) }
}
type Admin struct { http.Handler }
func NewAdmin() *Admin {
	admin := new(Admin)
	r := chi.NewRouter()
	resource(r, "/logs", false)
	admin.Handler = r
	return admin
}
func resource(r chi.Router, path string, writable bool) {
	r.Route(path, func(r chi.Router) {
		r.Get("/", list) // => GET /admin/logs
		if writable { r.Post("/", create) }
	})
}
func main() { chi.NewRouter().Mount("/admin", NewAdmin()) }`,
    'songs.go': `package main
import "github.com/gin-gonic/gin"
type Songs struct{}
func (s *Songs) Attach(g *gin.RouterGroup) {
	g.GET("/songs", s.list) // => GET /api/songs
}`,
  },
  sensors: {
    'index.js': `import mqtt from 'mqtt';
const link = mqtt.connect(process.env.BROKER);
link.subscribe('home/+/heat');
link.publish('home/hall/light', 'on');`,
  },
});

test('reads the topics of MQTT clients, and of listeners in Spring and NestJS', () => {
  expect(['sensors', 'spring', 'nest'].flatMap((name) => facts(name).topics.map(({ role, name }) => `${role} ${name}`))).toEqual([
    'consumes home/+/heat',
    'produces home/hall/light',
    'consumes orders.placed',
    'consumes cat.born',
    'consumes cat.count',
  ]);
});
