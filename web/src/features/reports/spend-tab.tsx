import { useSuspenseQuery } from "@tanstack/react-query";
import { Coins } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Section } from "@/components/page";
import { Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { formatNumber } from "@/lib/format";
import { ColumnChart } from "./column-chart";
import { Headlines } from "./figures";
import { monthStep } from "./labels";
import { PricesDialog } from "./prices-dialog";
import { CsvButton } from "./scope";

export function Component() {
  const { data } = useSuspenseQuery({
    queryKey: ["reports", "spend"],
    queryFn: () => answer(api.GET("/reports/spend")),
  });
  const [pricing, setPricing] = useState(false);
  const toModel = (
    <Button asChild>
      <Link to="/settings/model">Model settings</Link>
    </Button>
  );
  return (
    <>
      <Toolbar>
        <Button icon={<Coins />} onClick={() => setPricing(true)}>
          Set prices
        </Button>
        <CsvButton file={() => answer(api.GET("/reports/spend/csv"))} />
      </Toolbar>
      {data.months.some((month) => tokens(month) > 0) ? (
        <Spend report={data} />
      ) : (
        <Empty icon={Coins} title="No model was used in the last 12 months" action={toModel}>
          The built-in reader costs nothing, and a model is asked only when a source’s text has changed.
        </Empty>
      )}
      {pricing && <PricesDialog prices={data.prices} onClose={() => setPricing(false)} />}
    </>
  );
}

const tokens = (month?: Schemas["MonthSpend"]) => (month ? month.input_tokens + month.output_tokens : 0);

function Spend({ report: { months, monthly_token_budget: budget, prices } }: { report: Schemas["SpendReport"] }) {
  const steps = months.map(({ month }) => monthStep(month));
  const costs = months.map(({ cost }) => cost ?? 0);
  const money = (amount = 0) =>
    prices ? amount.toLocaleString("en", { style: "currency", currency: prices.currency }) : "No prices set";
  const used = tokens(months.at(-1));
  return (
    <>
      <Headlines
        figures={{
          "Tokens this month": used,
          "Of the monthly budget": budget
            ? `${formatNumber(Math.floor((100 * used) / budget))}%`
            : budget === 0
              ? "100%"
              : "No budget",
          "Cost this month": money(costs.at(-1)),
          "Cost in 12 months": money(costs.reduce((sum, cost) => sum + cost)),
        }}
      />
      {prices && (
        <Section
          title="Estimated cost"
          about="At the prices that you have set. Your provider’s invoice is what counts."
        >
          <ColumnChart
            name="Cost by month"
            steps={steps}
            series={[{ name: `Cost in ${prices.currency}`, values: costs, texts: costs.map((cost) => money(cost)) }]}
            fractions
          />
        </Section>
      )}
      <Section title="Tokens" about="For the whole organisation. A token is about three quarters of a word.">
        <ColumnChart
          name="Tokens by month"
          steps={steps}
          series={[
            { name: "Sent", values: months.map(({ input_tokens }) => input_tokens) },
            { name: "Received", values: months.map(({ output_tokens }) => output_tokens) },
          ]}
        />
      </Section>
    </>
  );
}
