// The one source file of virga::compiled.
#include <virga/src.hpp>
