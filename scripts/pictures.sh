#!/usr/bin/env bash
# Remakes docs/images: the wirings, and the screens and the timing diagram from kernel8.img, through QEMU and the simulator.

. "$(dirname "$0")/lib/common.sh"

lcdctl() {
    cargo run --quiet --package lcdctl -- "$@"
}

# Usage: picture FILE SETTINGS [OPTION...]
picture() {
    say "docs/images/$1"
    lcdctl --qemu kernel8.img --args="$2" snapshot "docs/images/$1" "${@:3}"
}

# Usage: wiring NAME SETTINGS
wiring() {
    say "docs/images/wiring/$1.svg"
    lcdctl wiring "docs/images/wiring/$1.svg" --args="$2"
}

wiring breadboard ""
wiring mypishop "lcd.wiring=mypishop"
wiring rplcd "lcd.wiring=rplcd"
wiring raspi-spy "lcd.wiring=raspi-spy"
wiring adafruit "lcd.wiring=adafruit"
wiring linux "lcd.wiring=linux"
wiring 40x4 "lcd.size=40x4"
wiring backlight "lcd.backlight=18 lcd.buttons=12,16"
wiring rgb "lcd.backlight=17,27,18,low"
wiring i2c "lcd.wiring=i2c"
wiring i2c-backlight "lcd.wiring=i2c lcd.backlight=GPIO18"
wiring grove "lcd.wiring=grove"
wiring st7032 "lcd.wiring=st7032 lcd.sda=23 lcd.scl=24"

make all
scripts/setup qemu

picture hdmi.png "" --hdmi --send 'msg Hello, world!\n21.5°C  4.7kΩ  €'
picture demo.gif "" --start 0.1 --duration 14.9
picture crowded.png lcd.size=16x2 --send 'msg Ошибка датчика\nПроверьте кабель'
picture unicode.png lcd.size=20x4 --send 'msg 30°C  4.7kΩ  12€\nGrüße, señor!\nПривет → コンニチハ\nC:\\temp  π = 3.14'
picture bar.png "" --send 'msg CPU          37%\nDisk         82%' --send 'bar 0 5 7 37' --send 'bar 1 5 7 82'
picture graph.png "" --send clear --send 'graph 0 0 2 10 25 45 70 90 100 90 70 45 25 15 25 45 60 50 30'
picture big.png lcd.size=20x4 --send clear --send 'big 0 2 4 12:45'
picture battery.png "" --send 'msg   10%     40%\n  70%     100%' --send 'battery 0 0 10' --send 'battery 0 8 40' \
    --send 'battery 1 0 70' --send 'battery 1 8 100'
picture wrap.png lcd.size=20x4 --send 'msg --center --wrap Long messages break between words, and each row is centred on the panel.'

say docs/images/letter-n.svg
lcdctl --qemu kernel8.img --args lcd.demo=off record target/letter-n.vcd --send 'msg N' --duration 10ms
lcdctl diagram target/letter-n.vcd docs/images/letter-n.svg --character N
