// Header-only or compiled apart. The code that does not depend on users' types is in `.ipp` files. Each is
// included by its own header, unless VIRGA_SEPARATE_COMPILATION leaves them all to <virga/src.hpp>.
#pragma once

/// Marks the declaration and the definition of a function that is defined in an `.ipp` file.
#ifdef VIRGA_SEPARATE_COMPILATION
#define VIRGA_DECL
#else
#define VIRGA_DECL inline
#endif
