// Terminal text, SVG and HTML.
#pragma once

#include <virga/report/chart.hpp>
#include <virga/report/chart_bill.hpp>
#include <virga/report/chart_calibration.hpp>
#include <virga/report/chart_criticality.hpp>
#include <virga/report/chart_distribution.hpp>
#include <virga/report/chart_forecast.hpp>
#include <virga/report/chart_gantt.hpp>
#include <virga/report/chart_study.hpp>
#include <virga/report/chart_timeline.hpp>
#include <virga/report/html.hpp>
#include <virga/report/html_calibration.hpp>
#include <virga/report/html_forecast.hpp>
#include <virga/report/html_pages.hpp>
#include <virga/report/html_pipeline.hpp>
#include <virga/report/html_simulation.hpp>
#include <virga/report/human.hpp>
#include <virga/report/text_calibration.hpp>
#include <virga/report/text_decisions.hpp>
#include <virga/report/text_distribution.hpp>
#include <virga/report/text_forecast.hpp>
#include <virga/report/text_pipeline.hpp>
#include <virga/report/text_result.hpp>
#include <virga/report/text_validation.hpp>
#include <virga/report/text_workflow.hpp>
#include <virga/report/verdicts.hpp>
