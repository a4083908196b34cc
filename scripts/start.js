// `npm start`. npm runs a script in the package's folder, but the user's paths start from where the command was typed.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
await import('../bin/holi.js');
