import { expect, test } from 'vitest';
import { testMarkedRepos } from './marked.js';

const { shapes, edges } = testMarkedRepos({
  decorators: {
    'app/__init__.py': '',
    'app/guard.py': `def checked(handler):
    return lambda: None
def guarded(register, path, **options):
    def decorate(handler):
        return register(path, **options)(checked(handler))
    return decorate`,
    'app/setup.py': `from fastapi import APIRouter
from pydantic import BaseModel
from .guard import guarded
router = APIRouter(prefix="/setup")
class Choice(BaseModel):
    theme: str
@guarded(router.post, "/finish") # => POST /api/setup/finish
def finish(choice: Choice): pass`,
    'app/main.py': `from fastapi import FastAPI
from . import setup
app = FastAPI()
app.include_router(setup.router, prefix="/api")
app.add_route("/metrics", metrics, methods=["GET"]) # => GET /metrics`,
  },
  discovered: {
    'main.py': `import importlib, pkgutil
from flask import Flask
app = Flask(__name__)
for found in pkgutil.iter_modules(["views"]):
    app.register_blueprint(importlib.import_module(f"views.{found.name}").bp, url_prefix="/v2")`,
    'views/cats.py': `from flask import Blueprint\nbp = Blueprint("cats", __name__)\n@bp.get("/cats") # => GET /v2/cats\ndef cats(): pass`,
    'views/dogs.py': `from flask import Blueprint\nbp = Blueprint("dogs", __name__)\n@bp.get("/dogs") # => GET /v2/dogs\ndef dogs(): pass`,
  },
  wrapped: {
    'app.js': `const express = require('express');
const site = require('express-ws')(express()).app;
site.get('/pages/:id?', show); // => GET /pages/{id}; GET /pages
site.get('/files{/:name}', show); // => GET /files/{name}; GET /files
site.use('/api/notes', require('./notes'));
require('some-host').start().use('/api/tags', require('./tags'));`,
    'notes.js': `module.exports = require('express').Router().get('/:id', show); // => GET /api/notes/{id}`,
    'tags.js': `module.exports = require('express').Router().get('/', show); // => GET /api/tags`,
  },
  globbed: {
    'src/main.ts': `import Fastify from 'fastify';\nimport { load } from './load';\nload(Fastify());`,
    'src/load.ts': `import glob from 'fast-glob';
import { pathToFileURL } from 'node:url';
export async function load(server) {
  for (const file of await glob('src/routes/**/*.route.ts')) {
    const { options } = await import(pathToFileURL(file).href);
    options.url = \`\${options.isBare ? '' : '/api'}\${options.url}\`;
    server.route({ method: options.method, url: options.url, handler }); // => GET /api/albums; POST /ping
  }
}`,
    'src/routes/albums/list.route.ts': `export const options = { method: 'GET', url: '/albums' };`,
    'src/routes/ping.route.ts': `export const options = { method: 'POST', url: '/ping', isBare: true };`,
    'src/routes/draft.ts': `export const options = { method: 'GET', url: '/draft' };`,
  },
  namespaced: {
    'env.ts': `export function env(key: string, fallback = '') {
  const value = process.env[key];
  if (value === undefined) return fallback;
  return value;
}`,
    'settings.ts': `import { registerAs } from '@nestjs/config';
import { env } from './env';
export default registerAs('web', () => ({ prefix: env('PREFIX', 'api') }));`,
    'main.ts': `import { NestFactory } from '@nestjs/core';
const app = await NestFactory.create(Root);
const config = app.get(ConfigService);
const { prefix } = config.get('web');
app.setGlobalPrefix(prefix);`,
    'cats.ts': `@Controller('cats')\nexport class Cats {\n  @Get() // => GET /api/cats\n  all() {}\n}`,
  },
  loaded: {
    'settings.ts': `export default () => ({ web: { prefix: process.env.PREFIX || 'rest' } });`,
    'root.ts': `import { ConfigModule } from '@nestjs/config';
import settings from './settings';
@Module({ imports: [ConfigModule.forRoot({ load: [settings] })] })
export class Root {}`,
    'main.ts': `import { NestFactory } from '@nestjs/core';
const app = await NestFactory.create(Root);
const config = app.get(ConfigService);
app.setGlobalPrefix(config.get('web.prefix'));`,
    'dogs.ts': `@Controller('dogs')\nexport class Dogs {\n  @Get() // => GET /rest/dogs\n  all() {}\n}`,
  },
  nested: {
    'go.mod': 'module example.com/nested\n',
    'router.go': `package main
import "github.com/go-chi/chi/v5"
type router struct{ chi chi.Router }
func (r *router) Route(pattern string, fill func(*router)) {
	r.chi.Route(pattern, func(c chi.Router) { fill(&router{c}) })
}
func (r *router) Get(pattern string, h handler) { r.chi.Get(pattern, h) }`,
    'main.go': `package main
import "github.com/go-chi/chi/v5"
func main() {
	r := &router{chi.NewRouter()}
	r.Route("/admin", func(r *router) {
		r.Route("/users", func(r *router) {
			r.Route("/{id}", func(r *router) {
				r.Get("/factors", list) // => GET /admin/users/{id}/factors
			})
		})
	})
}`,
  },
  standard: {
    'go.mod': 'module example.com/standard\n',
    'main.go': `package main
import "net/http"
func logged(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, r) })
}
func main() {
	inner := http.NewServeMux()
	inner.HandleFunc("GET /feeds", list) // => GET /v1/feeds
	root := http.NewServeMux()
	root.Handle("/v1/", http.StripPrefix("/v1", logged(logged(inner))))
	root.HandleFunc("/items/", show) // => ANY /items/{wildcard}
	root.Handle("/static/", http.StripPrefix("/static", logged(http.FileServer(http.Dir("static")))))
}`,
  },
  listed: {
    'go.mod': 'module example.com/listed\n',
    'router.go': `package web
import "github.com/gin-gonic/gin"
var parts = make([]func(*gin.RouterGroup), 0)
func Fill(engine *gin.Engine) {
	api := engine.Group("/api")
	for _, add := range parts { add(api) }
	tasks(api.Group("/tasks"))
	tasks(api.Group("/admin").Group("/tasks"))
}
func tasks(group *gin.RouterGroup) { group.GET("/done", list) } // => GET /api/tasks/done; GET /api/admin/tasks/done`,
    'roles.go': `package web
import "github.com/gin-gonic/gin"
func init() { parts = append(parts, roles) }
func roles(api *gin.RouterGroup) { api.GET("/roles", list) } // => GET /api/roles`,
  },
  guarded: {
    'go.mod': 'module example.com/guarded\n',
    'main.go': `package main
import "net/http"
func create(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPost { http.Error(w, "no", http.StatusMethodNotAllowed) }
}
func item(w http.ResponseWriter, r *http.Request) {
	switch r.Method {
	case http.MethodGet, "DELETE":
	default: w.WriteHeader(http.StatusMethodNotAllowed)
	}
}
func form(w http.ResponseWriter, r *http.Request) { if r.Method == "POST" { save() } }
func main() {
	http.HandleFunc("/create", create) // => POST /create
	http.HandleFunc("/item", item) // => GET /item; DELETE /item
	http.HandleFunc("/form", form) // => ANY /form
}`,
    'samples/pastry-openapi.yaml': 'openapi: 3.0.0\npaths:\n  /pastry:\n    get: {}\n',
  },
  functional: {
    'src/main/java/shop/Routes.java': `package shop;
import static org.springframework.web.reactive.function.server.RequestPredicates.GET;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunctions;
class Routes {
  Object joined() {
    return RouterFunctions.nest(RequestPredicates.path("/api"),
      RouterFunctions.route(GET("/code").and(RequestPredicates.accept(TEXT)), handler) // => GET /api/code
        .andRoute(RequestPredicates.POST("/code"), handler)); // => POST /api/code
  }
  Object built() {
    return RouterFunctions.route()
      .path("/carts", carts -> carts.GET("/{id}", handler)) // => GET /carts/{id}
      .DELETE("/session", handler) // => DELETE /session
      .build();
  }
}`,
  },
  proxied: {
    'a-proxy.js': `require('express')().get('/tags', forward);`,
    'server.js': `require('express')().get('/tags', (req, res) => res.json({ count: 1 })); // => GET /tags`,
  },
  money: { 'build.gradle': '', 'gradle.properties': 'group=com.acme\n', 'settings.gradle': "rootProject.name = 'money-core'" },
  catalogued: {
    'build.gradle.kts': 'dependencies { implementation(libs.money.core) }',
    'gradle/libs.versions.toml': '[libraries]\nmoney-core = { module = "com.acme:money-core", version = "1" }\n',
  },
  vendoring: {
    'libs/gadget-1.0.dist-info/METADATA': 'Name: gadget\n',
    'libs/gadget/web.py': 'from flask import Flask\napp = Flask(__name__)\n@app.get("/theirs")\ndef theirs(): pass',
    'e2e-tests/stub.js': `require('express')().get('/stub', show);`,
    'app.js': `require('express')().get('/api/v1/invites', show); // => GET /api/v1/invites`,
    'openapi.yaml': 'openapi: 3.0.0\nservers: [{ url: /api }]\npaths:\n  /invites:\n    get: {}\n',
  },
  suffixed: {
    'pages/api/cookie.page.ts': 'export default function set() {} // => ANY /api/cookie',
    'pages/api/index.ts': 'export default function top() {} // => ANY /api',
    '{{cookiecutter.name}}/app.js': `require('express')().get('/template', show);`,
  },
  repeated: {
    'app.js': `const express = require('express');
const app = express();
const areas = express.Router().get('/areas', show); // => GET /api/areas; GET /api/v1/areas
const bases = new Set(['/api']);
if (isVersioned()) bases.add('/api/v1');
bases.forEach((base) => app.use(base, areas));`,
    'static/app.5ca4f893.js': `require('express')().get('/bundled', show);`,
    'api.py': `from flask import Blueprint, Flask
class Documented(Blueprint):
    def route(self, rule, description, **options):
        return super().route(rule, **options)
api = Documented("api", __name__)
@api.route("/login", "Signs in", methods=["POST"]) # => POST /auth/login
def login(): pass
Flask(__name__).register_blueprint(api, url_prefix="/auth")`,
    'go.mod': 'module example.com/repeated\n',
    'feeds/domain/domain.go': `package domain
import "github.com/go-chi/chi/v5"
type Handler interface { Routes() func(chi.Router) }`,
    'feeds/rest/rest.go': `package rest
import "github.com/go-chi/chi/v5"
type Rest struct{}
func (h *Rest) Routes() func(chi.Router) {
	return func(r chi.Router) { r.Get("/cursor", show) } // => GET /feeds/cursor
}`,
    'main.go': `package main
import ("github.com/go-chi/chi/v5"; "example.com/repeated/feeds/domain")
func serve(feeds domain.Handler) { chi.NewRouter().Route("/feeds", feeds.Routes()) }`,
  },
  documented: {
    'app.js': `require('express')().get('/v2/peers', show); // => GET /v2/peers`,
    'docs/v1/openapi.yaml': 'openapi: 3.0.0\npaths:\n  /v1/apps:\n    get: {}\n',
    'docs/v2/openapi.yaml': 'openapi: 3.0.0\npaths:\n  /v2/peers:\n    get: {}\n',
  },
});

test("a project's own decorator still shows what its handler takes", () => {
  expect(shapes('decorators', 'POST /api/setup/finish')[0]).toEqual({ theme: 'string' });
});

test("a Gradle catalog's library is a dependency", () => {
  expect(edges()).toEqual(['catalogued>money package']);
});
