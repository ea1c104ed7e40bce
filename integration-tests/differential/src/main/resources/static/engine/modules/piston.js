export const script = 'piston';
