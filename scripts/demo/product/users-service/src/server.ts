import express from 'express';
import { users } from './routes.js';

const app = express();
app.use(express.json());
app.use('/api/users', users);
app.listen(4001);
