import type { ModelSettings } from "@/api/types";
import { Notice } from "@/components/notice";
import { cn } from "@/lib/cn";
import { formatNumber } from "@/lib/format";

const monthName = new Intl.DateTimeFormat("en", { month: "long", year: "numeric", timeZone: "UTC" });

export function Usage({ settings }: { settings: ModelSettings }) {
  const { usage, primary, monthly_token_budget, operator_token_budget } = settings;
  const used = usage.input_tokens + usage.output_tokens;
  const limits = [monthly_token_budget, primary ? null : operator_token_budget].filter(
    (limit) => typeof limit === "number",
  );
  const budget = limits.length > 0 ? Math.min(...limits) : undefined;
  const share = budget ? Math.min(used / budget, 1) : 1;
  return (
    <div className="space-y-2">
      <p className="text-muted">
        <span className="text-xl font-semibold text-ink">{formatNumber(used)}</span>
        {budget !== undefined && ` of ${formatNumber(budget)}`} tokens used in {monthName.format(new Date(usage.month))}
      </p>
      {budget !== undefined && (
        <div
          role="meter"
          aria-label="Share of the budget used"
          aria-valuenow={Math.round(share * 100)}
          className="h-2 rounded-full bg-hover"
        >
          <div
            className={cn("h-full rounded-full", share < 1 ? "bg-accent" : "bg-bad")}
            style={{ width: `${share * 100}%` }}
          />
        </div>
      )}
      <p className="text-[0.8125rem] text-muted">
        {formatNumber(usage.input_tokens)} sent, {formatNumber(usage.output_tokens)} received. A token is about three
        quarters of a word.
      </p>
      {budget !== undefined && share === 1 && (
        <Notice tone="warn">The budget is used up. Sources are still checked, with the built-in reader.</Notice>
      )}
    </div>
  );
}
