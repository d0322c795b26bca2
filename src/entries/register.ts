// Loading this module lets `withHost` route node:fs. It must load before the code under test does.
import { register } from '../intercept/register.js';

register();
