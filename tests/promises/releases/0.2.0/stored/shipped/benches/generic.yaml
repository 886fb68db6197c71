# Finds starts and stops in whatever standard channels it is given. It has no limits, and knows no sensor's accuracy.
version: 1
name: generic
title: { en: Generic bench, es: Banco genérico }
rig: generic
