// From the words of the command line to a command's action, and from its errors to the exit status.
#include "program.hpp"

#include <algorithm>
#include <csignal>
#include <iostream>
#include <new>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <virga/core/error.hpp>
#include <virga/core/version.hpp>
#include <virga/report/detail/text/terminal.hpp>

#include "console.hpp"

namespace cli {
namespace {

using Words = std::vector<std::string>;

std::string shell_line(const Words& words) {
  std::string line = "virga";
  for (const std::string& word : words) {
    const auto is_plain = [](unsigned char c) {
      return std::isalnum(c) != 0 ||
             std::string_view("-_+=:,./%@").find(static_cast<char>(c)) != std::string::npos;
    };
    if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) {
      line += " " + word;
      continue;
    }
    line += " '";
    for (const char c : word) line += c == '\'' ? "'\\''" : std::string(1, c);
    line += '\'';
  }
  return line;
}

Command& find_command(std::list<Command>& commands, const std::string& name) {
  Words names;
  for (Command& command : commands) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  if (name.starts_with('-')) {
    throw UsageError(virga::detail::unknown_name("option", name, {"--help", "--version"}) +
                     "; other options follow a command");
  }
  throw UsageError(virga::detail::unknown_name("command", name, names));
}

void refuse_leftovers(const Command& command, const Words& leftovers) {
  Words names{"--help"};
  for (const Option& option : command.options) {
    if (!option.is_argument()) names.push_back(option.name());
  }
  // The value of a misspelt option is left over too, so the option is what to speak of.
  for (const std::string& word : leftovers) {
    if (word == "--" || !word.starts_with('-')) continue;
    throw UsageError(virga::detail::unknown_name("option", word.substr(0, word.find('=')), names));
  }
  for (const std::string& word : leftovers) {
    if (word != "--") throw UsageError("'" + word + "' is one argument too many");
  }
}

void read_option(const Option& option, const CLI::App& app) {
  const std::string name = option.name();
  const Words& values = app.get_option(name)->results();
  if (values.empty() && option.is_required) throw UsageError(name + " is missing");
  if (values.empty()) return;
  if (values.size() > 1 && !option.is_repeatable) throw UsageError(name + " may be given only once");
  for (const std::string& other : option.needed) {
    if (app.count(other) == 0) throw UsageError(virga::detail::cat(name, " needs ", other));
  }
  for (const std::string& other : option.excluded) {
    if (app.count(other) > 0) throw UsageError(virga::detail::cat(name, " does not go with ", other));
  }
  for (const std::string& value : values) {
    if (value.empty() || (value.starts_with("--") && !option.is_argument())) {
      throw UsageError(name + " needs a value");
    }
    const Words& choices = option.choices;
    if (!choices.empty() && std::find(choices.begin(), choices.end(), value) == choices.end()) {
      throw UsageError(virga::detail::unknown_name(name, value, choices));
    }
    option.read(value);
  }
}

bool is_same_file(const std::filesystem::path& output, const std::filesystem::path& other,
                  bool other_is_output) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::exists(output, error))
    return fs::is_regular_file(output, error) && fs::equivalent(output, other, error);
  const auto full = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  return other_is_output && full(output) == full(other) && !error;
}

/// An output must replace neither an input nor another output.
void refuse_shared_file(const Option& output, const Command& command, const CLI::App& app) {
  for (const std::string& path : app.get_option(output.name())->results()) {
    for (const Option& other : command.options) {
      for (const std::string& value : app.get_option(other.name())->results()) {
        if (&other == &output || !is_same_file(path, value, other.is_output)) continue;
        throw UsageError(virga::detail::cat(output.name(), " would overwrite '", value, "', which ",
                                            other.name(), " names too"));
      }
    }
  }
}

/// CLI11 splits the words among the options. The checks are ours, so that all messages speak alike.
void read_command_line(const Command& command, const Words& words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  for (const Option& option : command.options) {
    if (option.is_argument()) {
      app.add_option(option.names)
          ->expected(1, option.is_repeatable ? -1 : 1)
          ->allow_extra_args(option.is_repeatable);
    } else if (option.value_name.empty()) {
      app.add_flag(option.names)->disable_flag_override();
    } else {
      app.add_option(option.names)->take_all();
    }
  }
  try {
    app.parse(Words(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    refuse_leftovers(command, app.remaining());
    for (const Option& option : command.options) {
      const auto has_value = [&](const std::string& word) { return word.starts_with(option.name() + "="); };
      if (option.value_name.empty() && std::any_of(words.begin(), words.end(), has_value))
        throw UsageError(option.name() + " takes no value");
    }
    const std::string& last = words.back();
    throw UsageError(last.starts_with('-') && last.find('=') == std::string::npos ? last + " needs a value"
                                                                                  : error.what());
  }
  refuse_leftovers(command, app.remaining());
  for (const Option& option : command.options) {
    read_option(option, app);
    if (option.is_output) refuse_shared_file(option, command, app);
  }
}

bool is_help(const std::string& word) { return word == "--help" || word == "-h"; }

/// `topic` becomes the command's name once it is known.
void dispatch(std::list<Command>& commands, const Words& words, std::string& topic) {
  if (words.front() == "--version") return print("virga " VIRGA_VERSION_STRING "\n");
  if (is_help(words.front()) || words.front() == "help") {
    const bool of_all = words.size() == 1 || is_help(words[1]);
    return print(of_all ? help_text(commands) : help_text(find_command(commands, words[1])));
  }
  Command& command = find_command(commands, words.front());
  topic = command.name + " ";
  if (std::any_of(words.begin(), std::find(words.begin(), words.end(), "--"), is_help)) {
    return print(help_text(command));
  }
  read_command_line(command, Words(words.begin() + 1, words.end()));
  command.line = shell_line(words);
  command.action();
}

}  // namespace

int Program::run(int argc, char** argv) {
  // A write that fails must be an error and not a signal, so that drafts of output files are removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  if (argc < 2) {
    std::cerr << help_text(commands_);
    return 2;
  }
  std::string topic;
  try {
    dispatch(commands_, Words(argv + 1, argv + argc), topic);
    return 0;
  } catch (const ReaderLeft&) {
    return 0;
  } catch (const UsageError& error) {
    std::cerr << "virga: " << virga::detail::printable(error.what()) << "\nSee 'virga " << topic
              << "--help'.\n";
    return 2;
  } catch (const std::bad_alloc&) {
    std::cerr
        << "virga: out of memory; a workflow takes about 1 kB a task, and each thread and run adds to that\n";
  } catch (const std::exception& error) {
    std::cerr << "virga: " << virga::detail::printable(error.what()) << '\n';
  }
  return 1;
}

}  // namespace cli
