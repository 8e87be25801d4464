#include <virga/report.hpp>

#include "v1_1_pins.hpp"

namespace v1_1::report_room {

using namespace virga::report;
using Point = std::pair<double, double>;

PIN_FIELDS(ChartSeries, (name, Text), (points, List<Point>), (joined, bool));
PIN_FIELDS(ChartBar, (name, Text), (value, double));
PIN_FIELDS(ChartRange, (name, Text), (low, double), (centre, double), (high, double),
           (observed, List<double>));
PIN_FIELDS(GanttOptions, (until, Seconds), (is_recorded, bool));
PIN(Chart, one_of(xy_chart("title", "x", "y", a<List<ChartSeries>>()),
                  bar_chart("title", "axis", a<List<ChartBar>>()),
                  range_chart("title", "axis", "range", a<List<ChartRange>>())));

const ScalingCurve& curve();
PIN(Chart,
    one_of(scaling_makespan_chart(curve()), scaling_makespan_chart(curve(), 1h), scaling_cost_chart(curve()),
           scaling_cost_chart(curve(), 5.0), process_chart(a<io::Launch>())));
PIN(Page, one_of(plan_page(a<FleetPlan>(), curve()), pipeline_page(a<io::Pipeline>())));
PIN(Text, one_of(scaling_text(curve()), contention_text(a<Contention>()), caps_text(a<TaskCaps>()),
                 reach_text(a<Reach>()), throughput_text(a<Throughput>()), noise_check_text(a<NoiseCheck>()),
                 pipeline_text(a<io::Pipeline>()), low_errors_text(a<forecast::LowErrors>())));

}  // namespace v1_1::report_room
