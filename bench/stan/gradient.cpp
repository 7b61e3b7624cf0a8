// Times a Stan model's gradient as its sampler calls it. It takes the place of CmdStan's main program.
// Arguments: the data file or "", a file of unconstrained values, and the seconds to spend.
// Prints the processor seconds that a gradient takes, as the least of five rounds.
#include <stan/callbacks/logger.hpp>
#include <stan/io/empty_var_context.hpp>
#include <stan/io/json/json_data.hpp>
#include <stan/model/model_base.hpp>
#include <stan/model/gradient.hpp>
#include <ctime>
#include <fstream>
#include <iostream>
#include <iterator>

stan::model::model_base& new_model(stan::io::var_context& data, unsigned int seed, std::ostream* messages);

int main(int, char** argv) {
  std::ifstream data_file(argv[1]), point_file(argv[2]);
  std::istringstream no_data("{}");
  stan::json::json_data data(data_file ? static_cast<std::istream&>(data_file) : no_data);
  auto& model = new_model(data, 1, nullptr);
  std::vector<double> values(std::istream_iterator<double>(point_file), {});
  Eigen::VectorXd point = Eigen::Map<Eigen::VectorXd>(values.data(), values.size()), gradient;

  const int rounds = 5;
  const double round_seconds = std::stod(argv[3]) / rounds;
  double log_density, least = INFINITY;
  long calls = 1;
  for (int round = 0; round < rounds;) {
    const std::clock_t start = std::clock();
    for (long i = 0; i < calls; i++) stan::model::gradient(model, point, log_density, gradient);
    double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    if (seconds < round_seconds / 2) {
      calls *= 2;
    } else {
      least = std::min(least, seconds / calls);
      round++;
    }
  }
  std::cout << least << "\n";
}
