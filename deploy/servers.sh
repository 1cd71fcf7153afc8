#!/usr/bin/env bash
# Real Mosquitto, Kafka and InfluxDB on 127.0.0.1, without Docker and without credentials: for trials and tests.
set -euo pipefail

USAGE="Usage: deploy/servers.sh install | installed | start [SERVER...] | stop [SERVER...]
SERVER is mosquitto, kafka or influxdb; the default is all three. See docs/deploying.md."

HERE=$(cd "$(dirname "$0")" && pwd)
DIR=$(realpath -m "${SERVERS_DIR:-$HERE/../data/servers}")
JARS=${XDG_CACHE_HOME:-$HOME/.cache}/sludgetwin/kafka-$(cksum <"$HERE/kafka/pom.xml" | cut -d' ' -f1)
: "${MOSQUITTO_PORT:=1883}" "${KAFKA_PORT:=9092}" "${KAFKA_CONTROLLER_PORT:=9093}"
: "${INFLUXDB_PORT:=8086}" "${INFLUXDB_BACKUP_PORT:=8088}"
PATH=$PATH:/usr/sbin
PATIENCE=300 # seconds

fail() {
  echo "$1" >&2
  exit "${2:-1}"
}

has() { command -v "$1" >/dev/null; }

install_all() {
  local missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  # Only for apt: the jars belong in the cache of the user who will start the servers.
  ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
  has mosquitto || missing+=(mosquitto)
  has mosquitto_pub || missing+=(mosquitto-clients)
  has influxd || missing+=(influxdb)
  has java || missing+=(default-jre-headless)
  has mvn || missing+=(maven)
  has ps || missing+=(procps)
  if ((${#missing[@]} > 0)); then
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
  fi
  [[ -d $JARS ]] && return
  mvn --quiet --batch-mode --file "$HERE/kafka/pom.xml" -DoutputDirectory="$JARS.part" \
    org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies
  mv "$JARS.part" "$JARS"
}

installed() { has mosquitto && has influxd && has java && [[ -d $JARS ]]; }

run_mosquitto() {
  cat >mosquitto.conf <<CONF
listener $MOSQUITTO_PORT 127.0.0.1
allow_anonymous true
user $(id -un)
persistence true
persistence_location $PWD/
autosave_interval 10
max_queued_messages 1000000
CONF
  exec mosquitto -c "$PWD/mosquitto.conf"
}

run_kafka() {
  cat >kafka.properties <<CONF
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:$KAFKA_CONTROLLER_PORT
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://127.0.0.1:$KAFKA_PORT,CONTROLLER://127.0.0.1:$KAFKA_CONTROLLER_PORT
listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL
log.dirs=$PWD/data
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=16777216
CONF
  # Of two settings with one name, the later counts.
  [[ ! -f more.properties ]] || cat more.properties >>kafka.properties
  local java=(java -Xmx512m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -cp "$JARS/*")
  [[ -f data/meta.properties ]] ||
    "${java[@]}" kafka.tools.StorageTool format --cluster-id sludgetwin-loopback-00 --config "$PWD/kafka.properties"
  exec "${java[@]}" kafka.Kafka "$PWD/kafka.properties"
}

run_influxdb() {
  cat >influxdb.conf <<CONF
reporting-enabled = false
reporting-disabled = true
bind-address = "127.0.0.1:$INFLUXDB_BACKUP_PORT"
[meta]
dir = "$PWD/meta"
[data]
dir = "$PWD/data"
wal-dir = "$PWD/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:$INFLUXDB_PORT"
log-enabled = false
CONF
  exec influxd -config "$PWD/influxdb.conf"
}

# What each server logs once it takes requests.
declare -A READY=([mosquitto]="mosquitto version .* running" [kafka]="Kafka Server started" [influxdb]="Listening for signals")

# The folder in its arguments tells our server from a later process that was given the same number.
running() {
  [[ -f $DIR/$1/pid && $(ps -ww -o args= -p "$(<"$DIR/$1/pid")") == *"$DIR/$1/"* ]]
}

start() {
  installed || fail "Some servers are missing. Run: deploy/servers.sh install"
  running "$1" && return
  mkdir -p "$DIR/$1"
  : >"$DIR/$1/log"
  (cd "$DIR/$1" && "run_$1") </dev/null >>"$DIR/$1/log" 2>&1 &
  local pid=$! deadline=$((SECONDS + PATIENCE))
  echo "$pid" >"$DIR/$1/pid"
  until grep -q "${READY[$1]}" "$DIR/$1/log"; do
    if ! kill -0 "$pid" 2>/dev/null || ((SECONDS > deadline)); then
      fail "$1 did not start: $(tail -n 20 "$DIR/$1/log")"
    fi
    sleep 0.1
  done
  echo "$1 is running, with its data and log in $DIR/$1"
}

stop() {
  running "$1" || return 0
  kill "$(<"$DIR/$1/pid")"
  local deadline=$((SECONDS + PATIENCE))
  while running "$1"; do
    ((SECONDS < deadline)) || fail "$1 did not stop. Its process id is in $DIR/$1/pid."
    sleep 0.1
  done
  echo "$1 has stopped"
}

case ${1:-} in
install) install_all ;;
installed) installed ;;
start | stop)
  servers=("${@:2}")
  ((${#servers[@]} > 0)) || servers=(mosquitto kafka influxdb)
  for server in "${servers[@]}"; do [[ -n ${READY[$server]:-} ]] || fail "$USAGE" 2; done
  for server in "${servers[@]}"; do "$1" "$server"; done
  ;;
*) fail "$USAGE" 2 ;;
esac
