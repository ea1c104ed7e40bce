export const script = 'a';
