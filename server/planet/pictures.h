#pragma once

#include "absl/status/status.h"
#include "gasworks/v1/recipe.pb.h"

namespace gasworks {

// Gives the newest version to each picture that has none, unless it may be older than that field.
// Those are the ones in a recipe that was `resolved_before`, but for colors_from, which resolving
// uses up.
void SetMissingPictureVersions(bool resolved_before, v1::Recipe& recipe);

// For an edit of a session: a picture without a version is read as before if `current` has it
// already, and otherwise gets the newest.
void CarryOverPictures(const v1::Recipe& current, v1::Recipe& edited);

// Works out the layout and alpha of cloud pictures that do not state them, and puts cube faces in
// order. The recipe records the answers, so a better guess in a later release changes no planet.
// Fails if another picture has fields that only a cloud picture can use.
absl::Status ExaminePictures(v1::Recipe& recipe);

}  // namespace gasworks
