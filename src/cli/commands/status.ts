import { formatCsv } from "../../text/csv.ts";
import { type Context, EXIT } from "../context.ts";
import { stdout } from "../output.ts";
import { readProjectors } from "../reading.ts";
import { jsonReport } from "../../fleet/json_report.ts";
import { assetTable, statusRows } from "../reports.ts";
import { alignColumns } from "../table.ts";

/** `status` and `info`. */
export async function status(
  context: Context & { json?: boolean; csv?: boolean; trace?: boolean },
  targets: string[],
  depth: "status" | "info",
): Promise<number> {
  const states = await readProjectors(context, targets, depth);
  if (context.json) {
    stdout.json(states.map((one) => ({ ...jsonReport(one, depth), linkQuality: one.linkQuality })));
  } else if (context.csv) stdout.write(formatCsv(assetTable(states, depth)));
  else if (depth === "status") {
    stdout.lines(await alignColumns(statusRows(states)));
  } else {
    const [headings, ...rows] = assetTable(states, depth);
    stdout.lines(rows.flatMap(([name, ...cells], index) => [
      ...index > 0 ? [""] : [],
      String(name),
      ...cells.flatMap((cell, column) =>
        cell === null || cell === "" ? [] : `  ${String(headings![column + 1]).padEnd(24)}${cell}`
      ),
    ]));
  }
  return states.some(({ problem }) => problem !== null) ? EXIT.failed : EXIT.done;
}
