import { createJiti } from 'jiti';

const { main } = await createJiti(import.meta.url).import('./harness/main.ts');
await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
