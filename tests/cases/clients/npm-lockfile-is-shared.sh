# Right result: the commands of the manual give one lockfile that `npm ci` takes on each system of a team.
# npm plays the other system, whose package is a copy of this one's under another name.
export npm_config_offline=true npm_config_cache=$PWD/cache npm_config_update_notifier=false
own=$(node -p 'process.platform + "-" + process.arch')
other=darwin-arm64
[ $own != $other ] || other=linux-x64
mkdir vendor other
cp "${PACKAGES:?}"/ttyproof-[0-9]*.tgz "$PACKAGES/ttyproof-$own"-*.tgz vendor
tar -xzOf vendor/ttyproof-$own-*.tgz package/package.json > other/package.json
(cd other && npm pkg set name=@ttyproof/$other "os[0]=${other%-*}" "cpu[0]=${other#*-}" && npm pack --pack-destination ../vendor)

echo '{}' > package.json
npm install --os ${other%-*} --cpu ${other#*-} --save-dev ./vendor/ttyproof-[0-9]*.tgz
npm install --os ${other%-*} --cpu ${other#*-} --save-optional ./vendor/ttyproof-*-*.tgz
[ "$(ls node_modules/@ttyproof)" = $other ]
status=0
node_modules/.bin/ttyproof --version 2> said || status=$?
[ $status = 2 ]
grep "install @ttyproof/$own" said

npm ci
[ "$(ls node_modules/@ttyproof)" = $own ]
node_modules/.bin/ttyproof --version | grep '^ttyproof '
env -u TTYPROOF_BINARY PATH=/nowhere "$(node -p process.execPath)" \
    -e 'require("ttyproof").spawn(["/bin/echo", "hi"]).then((app) => app.see("hi"))'
