import { serving, testMarkedRepos } from './marked.js';

testMarkedRepos({
  library: serving(
    'GET /api/books',
    'POST /api/books',
    'GET /api/books/{id}',
    'DELETE /api/books/{id}',
    'POST /api/books/{id}/lend',
    'GET /api/shelves/{room}/{row}',
    'GET /api/top-authors',
    'GET /api/me',
  ),
  components: {
    'package.json': '{}',
    'src/main.js': `import Vue from 'vue';
import axios from 'axios';
Vue.prototype.$send = (path) => axios.post(\`/api\${path}\`);`,
    'src/loading.js': `import axios from 'axios';
export default { methods: { load(url) { return axios.get(url); } } };`,
    'src/Books.vue': `<script>
import loading from './loading';
export default {
  mixins: [loading],
  data() { return { source: '/api/books', page: 'first' }; },
  mounted() { this.load(this.$router.resolve('/api/me').href); }, // -> GET /api/me library
  methods: {
    open(id) { this.load(\`\${this.source}/\${id}\`); }, // -> GET /api/books/{id} library
    add() { this.$send('/books'); }, // -> POST /api/books library
  },
};
</script>`,
    'src/create-test.tsx': `export const Create = () => fetch('/api/books'); // -> GET /api/books library`,
  },
  pages: {
    'static/general.js': `function ask(path) { return fetch(\`/api\${path}\`); }`,
    'static/books.js': `ask('/books'); // -> GET /api/books library
$http({ method: 'GET', url: 'me' }); // -> GET /me library`,
  },
  tables: {
    'keys.ts': `export const KEYS = { LEND: 'lend', ALL: 'all' };`,
    'api.ts': `import { KEYS } from './keys';
const routes = {
  [KEYS.LEND]: { url: (id) => \`/api/books/\${id}/lend\`, method: 'POST' },
  [KEYS.ALL]: { url: () => '/api/books', method: 'GET' },
};
export function callApi(key, ...values) {
  const route = routes[key];
  return fetch(route.url(...values), { method: route.method });
}`,
    'use.ts': `import { callApi } from './api';
import { KEYS } from './keys';
export const lend = (id) => callApi(KEYS.LEND as any, id); // -> POST /api/books/{id}/lend library`,
    'send.js': `import axios from 'axios';
import limit from 'axios-rate-limit';
import useSWR from 'swr';
const films = limit(axios.create({ baseURL: 'https://films.example.com/api' }));
export const film = (id) => films.get(\`/books/\${id}\`); // -> GET /api/books/{id} external
function send({ method, url }) {
  method = method.toLowerCase();
  if (method === 'get') return axios.get(url);
  if (method === 'post') return axios.post(url); // -> POST / dynamic
}
export const all = () => send({ method: 'GET', url: '/api/books' }); // -> GET /api/books library
const top = (kind) => fetch(\`/api/top-\${kind}\`); // -> GET /api/top-authors library; GET /api/top-{kind} no-route
export const authors = () => top('authors');
export const one = (url) => fetch(\`/api/books/\${encodeURIComponent(url)}\`); // -> GET /api/books/{url} library
const fetcher = (word) => fetch(\`/api/\${word}\`);
export const useMe = () => useSWR('me', fetcher); // -> GET /api/me library
export const later = () => retry(axios.post.bind(null, '/api/books')); // -> POST /api/books library
export const hosted = () => fetch('https://library.io/api/books'); // -> GET /api/books library`,
  },
  handmade: {
    'sdk.ts': `import superagent from 'superagent';
import useSWR from 'swr';
const encoded = (strings, ...values) => strings.reduce(join(values));
const send = (verb: string, path: string) => (<any>superagent)[verb](base + path);
export const drop = (id) => send('del', encoded\`/api/books/\${id}\`); // -> DELETE /api/books/{id} library
export const useBooks = () => useSWR('books'); // -> GET /books library`,
    'kit/client.py': `import requests
class Client:
    def get(self, path):
        return requests.get(f"{self.url}/api/{path}")`,
    'kit/parts.py': `class Me:
    def __init__(self, client):
        self._client = client
    def read(self):
        return self._client.get("me") # -> GET /api/me library
class Books:
    def _post(self, path):
        return transport().perform(Plan(path))
    def add(self):
        return self._post("/api/books") # -> POST /api/books library`,
    'src/main/java/kit/Sender.java': 'package kit;\ninterface Sender { void request(String path); }',
    'src/main/java/kit/OkSender.java': `package kit;
import okhttp3.Request;
class OkSender implements Sender {
  public void request(String path) { new Request.Builder().url(base + path).post(body).build(); }
}`,
    'src/main/java/kit/Kit.java': `package kit;
import java.net.URI;
import java.net.http.HttpRequest;
import org.apache.http.client.methods.HttpDelete;
class Kit {
  Sender sender;
  void add() { sender.request("/api/books"); } // -> POST /api/books library
  void me() { HttpRequest.newBuilder(URI.create(base + "/api/me")).build(); } // -> GET /api/me library
  void drop(String id) { new HttpDelete(base + "/api/books/" + id); } // -> DELETE /api/books/{id} library
}`,
  },
  sessions: {
    'app/api/auth/[...all]/route.ts': 'export const POST = handler; // => POST /api/auth/{all}',
    'login.py': 'import requests\nrequests.post(base + "/auth/login") # -> POST /auth/login no-route',
  },
  // Each retry passes on its callback. Followed as new calls, they would use up the steps.
  retrying: {
    'send.js': `function send(path, prepare) {
  if (expired()) return send(path, prepare);
  if (busy()) return send(path, prepare);
  if (moved()) return send(path, prepare);
  return fetch(\`/api\${path}\`);
}
export const me = () => send('/me', () => {}); // -> GET /api/me library`,
  },
  joining: {
    'urls.ts': `export const urlOf = (parts: string[]) => parts.reduce((whole, part) => whole + '/' + part);`,
    'service.ts': `import { urlOf } from './urls';
function sendRequest(request) { return fetch(request.endpoint); }
export const book = (server, id) => sendRequest({ endpoint: urlOf([server, 'api', 'books', id]) }); // -> GET /api/books/{id} library`,
  },
  defaulted: {
    'send.js': `function send(path, options) {
  if (options === undefined) options = { method: 'GET' };
  return fetch(path, options);
}
send('/api/books', { method: 'POST' }); // -> POST /api/books library
send('/api/me'); // -> GET /api/me library`,
    'kit.py': `import requests
def book(api_url, id):
    return requests.get(api_url / "books" / id) # -> GET /books/{id} library`,
  },
  relay: {
    'app.py': `import httpx
from fastapi import FastAPI
app = FastAPI()
@app.get("/top-authors") # => GET /top-authors
def top():
    return httpx.get(settings.upstream + "/top-authors") # -> GET /top-authors library`,
  },
  sdks: {
    'go.mod': 'module example.com/sdks\n',
    'client.go': `package sdk
import ("fmt"; "net/http"; "net/url")
const pathBooks = "%s/api/books"
type client struct{ addr string }
func (c *client) post(raw string) error { _, err := http.NewRequest(http.MethodPost, raw, nil); return err }
func (c *client) Add() (*Book, error) {
	uri := fmt.Sprintf(pathBooks, c.addr)
	return new(Book), c.post(uri) // -> POST /api/books library
}
func NewMeRequest(server string) {
	base, _ := url.Parse(server)
	whole, _ := base.Parse("./api/me")
	http.NewRequest("GET", whole.String(), nil) // -> GET /api/me library
}`,
    'books.py': `class Books:
    def __init__(self, client):
        self.client = client
    def remove(self, id):
        return self.client._make_request("DELETE", f"books/{id}") # -> DELETE /books/{id} library`,
    'Shelves.java': `import org.springframework.web.client.RestTemplate;
class Shelves {
  RestTemplate restTemplate;
  Object at(String room, String row) {
    return restTemplate.getForObject(base + "/api/shelves/" + String.join("/", room, row), Object.class); // -> GET /api/shelves/{room}/{row} library
  }
}`,
  },
});
