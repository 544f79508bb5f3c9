/** A row for each year of a loan that is paid back in equal parts, and that `payment`. */
export function schedule(amount, rate, years) {
  const payment = (amount * rate) / (1 - (1 + rate) ** -years);
  const rows = Array.from({ length: years }, (_, i) => {
    const interest = amount * rate;
    amount -= payment - interest;
    return { year: i + 1, interest };
  });
  return Object.assign(rows, { payment });
}
