#pragma once

#include "server/planet/resolve.h"
