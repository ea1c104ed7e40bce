// Asks for each path ten times, each on a new HTTP/2 connection, and prints one line for each.
// Usage: node first-requests.js PORT PATH...
const http2 = require('node:http2');

const [port, ...paths] = process.argv.slice(2);

function ask(path) {
  return new Promise((resolve) => {
    const session = http2.connect(`http://127.0.0.1:${port}`);
    let status = 'no answer';
    let body = '';
    let end = 'not told to go away';
    session.setTimeout(20_000, () => session.destroy());
    session.on('goaway', () => (end = 'told to go away'));
    session.on('error', () => {});
    session.on('close', () => resolve(`${path}: ${status} ${body}, ${end}`));
    session
      .request({ ':path': path })
      .on('response', (headers) => (status = headers[':status']))
      .on('data', (chunk) => (body += chunk))
      .on('error', (error) => (body += error.code));
  });
}

(async () => {
  for (const path of paths) {
    const answers = await Promise.all(Array.from({ length: 10 }, () => ask(path)));
    answers.forEach((answer) => console.log(answer));
  }
})();
