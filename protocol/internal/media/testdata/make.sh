#!/bin/sh
# Writes 20 ms of a 1 kHz sine at half of full scale, in each encoding, with SoX.
cd "$(dirname "$0")" || exit
tone() { name=$1 rate=$2; shift 2; sox -D -r "$rate" -n "$@" "$name.wav" synth 0.02 sine 1000 vol 0.5; }
tone pcm8 11025 -b 8
tone pcm16-stereo 44100 -b 16 -c 2
tone pcm24 96000 -b 24
tone pcm32 48000 -b 32
tone float32 22050 -e float -b 32
tone float64 16000 -e float -b 64
tone mu-law 8000 -e mu-law
tone a-law 8000 -e a-law
tone adpcm 8000 -e ima-adpcm
