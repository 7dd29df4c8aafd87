#pragma once

#include "server/planet/presets.h"
