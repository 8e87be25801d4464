// What one replication's money was spent on.
#pragma once

#include <utility>

#include <virga/engine/schedule.hpp>
#include <virga/report/chart.hpp>
#include <virga/report/detail/svg/spending.hpp>

namespace virga::report {

/// What one replication's money went on: tasks, boots, idle time, rounding up, data and storage.
inline Chart bill_chart(const Schedule& schedule) {
  namespace svg = detail::svg;
  svg::StackedBars bars{"Cost",
                        svg::Measure::money,
                        {{"Held by tasks", svg::colour::sky},
                         {"Booting", svg::colour::green},
                         {"Idle", svg::colour::silver},
                         {"Rounding up", svg::colour::vermilion},
                         {"", svg::colour::orange}},
                        svg::spending_by_group(schedule)};
  const Bill& bill = schedule.outcome.bill;
  if (bill.transfer > 0) bars.rows.push_back({"Data moved", {0, 0, 0, 0, bill.transfer}});
  if (bill.storage > 0) bars.rows.push_back({"Storage", {0, 0, 0, 0, bill.storage}});
  for (svg::StackedBars::Row& row : bars.rows) row.note = money_text(row.total());
  return {"The bill",
          detail::cat(
              "Replication ", schedule.replication.index, " costs ", money_text(bill.total()),
              ". Rounding up is time that is paid for after a VM is gone: the rest of a billing period of ",
              duration_text(schedule.scene.platform().billing.period), ", or of a minimum."),
          std::move(bars)};
}

}  // namespace virga::report
