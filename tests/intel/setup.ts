import type { Call, MockService } from '../model/mock-service.js';

export const TICKET_ANSWER = {
  intent: 'Stop carts from emptying.',
  changes: ['Locked the cart in `src/cart.ts`.'],
  areas: ['Checkout'],
  intentVersusImplementation: 'As asked.',
  insights: ['Reviewers want a test for each lock.'],
  confidence: 'High',
  confidenceReason: 'The ticket is clear.',
};

export const isAboutRepo = ({ prompt }: Call) => prompt.includes('kind="known-entries"');

/** Makes the mock answer both of intel's questions. */
export function teach(service: MockService, lesson: (call: Call) => object = () => ({})) {
  service.answer = (call) => {
    const answer = isAboutRepo(call) ? { additions: [], confirmations: [], ...lesson(call) } : TICKET_ANSWER;
    return `Here it is:\n\`\`\`json\n${JSON.stringify(answer)}\n\`\`\``;
  };
}

export const numberedLines = (word: string, count: number) => Array.from({ length: count }, (_, index) => `${word} ${index + 1}`);
