like: meter
title: An analog meter, with its needle set on each mark
description: >
  A calibrator is stepped until the needle is on a mark, and the unit's error is that mark less the
  value applied. The calibrator's absolute limit is taken as normal at its stated confidence.
adjust: 10 %
