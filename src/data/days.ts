/** Whether a date stands for a whole day, as those do that are read from text with no time: midnight in UTC. */
export const isDay = (date: Date): boolean => +date % 864e5 === 0;
